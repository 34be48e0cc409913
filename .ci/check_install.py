"""Install from a built wheel and from a git URL, and run the main job outside the checkout.

The runs have no compiler on the path, an ASCII locale and an empty cache.
"""

import json
import os
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]
PINNED = ("--quiet", "--constraint", CHECKOUT / ".ci" / "constraints.txt")
SERVED = """
import json, subprocess, sys
from urllib.request import ProxyHandler, build_opener
words = [sys.executable, "-m", "joaninha", "serve", "--port", "0", "--workers", "1", "--json"]
with subprocess.Popen(words, stdout=subprocess.PIPE) as server:
    try:
        url = json.loads(server.stdout.readline())["url"]
        fetch = build_opener(ProxyHandler({})).open
        for path in ("", "static/app.js", "openapi.json"):
            assert fetch(url + path, timeout=60).read(), path
        page = fetch(url + "explore?lang=pt", timeout=300).read().decode()
        assert "data:image/svg+xml" in page and "Explorar" in page
    finally:
        server.terminate()
"""


def check_contents(wheel: Path) -> None:
    source = CHECKOUT / "src"
    files = (file for file in source.rglob("*") if file.is_file())
    wanted = {file.relative_to(source).as_posix() for file in files if file.suffix != ".pyc"}
    with zipfile.ZipFile(wheel) as archive:
        if missing := wanted - set(archive.namelist()):
            sys.exit(f"The wheel lacks {sorted(missing)}")


def check_runs(programs: Path, folder: Path) -> None:
    folder.mkdir()
    plain = {"PATH": str(programs), "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    settings = {
        "cwd": folder,
        "env": os.environ | plain | {"JOANINHA_CACHE": str(folder / "cache")},
    }

    def joaninha(words: str) -> bytes:
        return subprocess.check_output([programs / "joaninha", *words.split()], **settings)

    advice = joaninha("advise example:ijui --system soybean --lang pt --json --report advice.html")
    (field,) = json.loads(advice)["fields"]
    assert field["action"] == "out-of-reach", field
    assert "praga já está acima" in (folder / "advice.html").read_text(encoding="utf-8")
    joaninha("template blank.xlsx")
    assert json.loads(joaninha("analyze maize --json"))["equilibria"]
    subprocess.run([programs / "python", "-c", SERVED], check=True, **settings)


def main(scratch: Path) -> None:
    subprocess.run([sys.executable, "-m", "build", "--outdir", scratch, CHECKOUT], check=True)
    (wheel,) = scratch.glob("*.whl")
    check_contents(wheel)
    subprocess.run([sys.executable, "-m", "venv", scratch / "venv"], check=True)
    programs = scratch / "venv" / ("Scripts" if os.name == "nt" else "bin")
    install = [programs / "python", "-m", "pip", "install", *PINNED]
    subprocess.run([*install, "--only-binary", ":all:", wheel], check=True)
    check_runs(programs, scratch / "from-wheel")
    if (CHECKOUT / ".git").exists():
        subprocess.run(
            [*install, "--force-reinstall", "--no-deps", f"git+{CHECKOUT.as_uri()}"], check=True
        )
        check_runs(programs, scratch / "from-git")
    print("The installed package does its job.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
