import json
import re
from dataclasses import replace
from pathlib import Path
from shutil import copytree

import pytest
from notebook_helpers import app_client

from joaninha.data.scouting_kinds import KINDS
from joaninha.web.assets import classic_script
from joaninha.web.notebook import forms, page
from joaninha.web.notebook.words import WORDS

FOLDER = page.ASSETS.folder
SCRIPT = "".join(file.read_text("utf-8") for file in FOLDER.rglob("*.js"))


def test_the_script_has_every_word_that_it_says():
    assert set(re.findall(r'say\("([\w-]+)"', SCRIPT)) - set(WORDS) == set()
    plurals = re.findall(r'sayCount\("(\w+)"', SCRIPT)
    forms_of_plurals = {f"{name}.{form}" for name in plurals for form in ("one", "other")}
    assert forms_of_plurals == {name for name in WORDS if "." in name}


def test_the_script_names_no_kind_of_scouting():
    # The types are left out, because one measure has the same name as a kind.
    code = re.sub(r"/\*\*.*?\*/", "", SCRIPT, flags=re.DOTALL)
    assert [kind for kind in KINDS if f'"{kind}"' in code] == []


def test_the_scripts_unit_tests_use_the_kinds_that_the_server_sends():
    setup = json.loads((Path(__file__).parents[1] / "js" / "setup.json").read_text("utf-8"))
    assert setup["kinds"] == {name: forms.kinds_json()[name] for name in setup["kinds"]}


def test_every_module_is_preloaded_and_kept_for_use_with_no_signal(client):
    names = {file.relative_to(FOLDER).as_posix() for file in FOLDER.rglob("*.js")}
    addresses = {page.ASSETS.address(name) for name in names - {"types.js", "worker.js"}}
    shell, worker = client.get("/notebook/").text, client.get("/notebook/worker.js").text
    assert set(re.findall(r'rel="modulepreload" href="([^"]+)"', shell)) == addresses
    assert set(re.findall(r'"(static/[^"]+\.js)"', worker)) == addresses


def test_a_page_never_gets_the_modules_of_another_version(client, tmp_path, monkeypatch):
    old_address = f"/notebook/{page.ASSETS.address('main.js')}"
    assert "max-age=31536000" in client.get(old_address).headers["Cache-Control"]
    assert client.get("/notebook/static/main.js").headers["Cache-Control"] == "no-store"
    changed = copytree(FOLDER, tmp_path / "static")
    with (changed / "text" / "dates.js").open("a") as module:
        module.write("// One more line.\n")
    monkeypatch.setattr(page, "ASSETS", replace(page.ASSETS, folder=changed))
    assert client.get(old_address).status_code == 404
    assert client.get(f"/notebook/{page.ASSETS.address('main.js')}").status_code == 200


@pytest.mark.parametrize(
    "line", ['import * as all from "./a.js";', 'import { a as b } from "./a.js";', "export let a;"]
)
def test_syntax_that_the_service_worker_could_not_run_is_refused(tmp_path, line):
    (tmp_path / "a.js").write_text("export const a = 1;")
    (tmp_path / "worker.js").write_text(line)
    with pytest.raises(ValueError, match=re.escape(line)):
        classic_script(tmp_path, "worker.js")


@pytest.mark.parametrize("prefix", ["", "/joaninha"])
def test_the_app_and_its_files_are_found_under_a_prefix(file, prefix):
    client = app_client(notebook=str(file), root_path=prefix)
    shell = client.get(f"{prefix}/notebook?lang=pt")
    assert (shell.url.path, "Caderno de campo" in shell.text) == (f"{prefix}/notebook/", True)
    for address in (*re.findall(r'(?:href|src)="([^"]*)"', shell.text), "worker.js"):
        assert client.get(shell.url.join(address)).status_code == 200, address
    assert "/api/v1/farms/{farm}/fields" in client.get(f"{prefix}/api").text
