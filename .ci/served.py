"""Start the installed server, open its pages and upload the workbook named in the arguments."""

import json
import re
import subprocess
import sys
import time
from pathlib import Path
from urllib.parse import urljoin
from urllib.request import ProxyHandler, Request, build_opener

PATIENCE = 300
fetch = build_opener(ProxyHandler({})).open


def check_pages(url: str) -> None:
    for path in ("notebook/worker.js", "openapi.json"):
        assert fetch(url + path, timeout=PATIENCE).read(), path
    for address in (url, url + "notebook/"):
        page = fetch(address, timeout=PATIENCE).read().decode()
        modules = re.findall(r'rel="modulepreload" href="([^"]+)"', page)
        assert modules, address
        for module in modules:
            assert fetch(urljoin(address, module), timeout=PATIENCE).read(), module
    page = fetch(url + "explore?lang=pt", timeout=PATIENCE).read().decode()
    assert "data:image/svg+xml" in page
    assert "Explorar" in page


def check_upload(url: str, workbook: Path) -> None:
    part = b"--cut\r\nContent-Disposition: form-data; name=%b\r\n\r\n%b\r\n"
    form = part % (b'"system"', b"soybean")
    form += part % (b'"counts"; filename="counts.xlsx"', workbook.read_bytes()) + b"--cut--\r\n"
    headers = {"Content-Type": "multipart/form-data; boundary=cut"}
    page = fetch(Request(url, form, headers), timeout=PATIENCE).read().decode()
    (address,) = set(re.findall(r'data-address="([^"]+)"', page))
    while fetch(urljoin(url, address), timeout=PATIENCE).status == 202:
        time.sleep(0.5)
    advice = json.load(fetch(urljoin(url, f"{address}/json"), timeout=PATIENCE))
    assert advice["fields"][0]["action"], advice


if __name__ == "__main__":
    words = [sys.executable, "-m", "joaninha", "serve", "--port", "0", "--workers", "1", "--json"]
    with subprocess.Popen(words, stdout=subprocess.PIPE) as server:
        try:
            served_at = json.loads(server.stdout.readline())["url"]
            check_pages(served_at)
            check_upload(served_at, Path(sys.argv[1]))
        finally:
            server.terminate()
