"""The checks of new scripts really fail on a bad one, and leave the first release's alone."""

import shutil
from pathlib import Path

import pytest

from scripts import check_js
from tests.helpers import program

ROOT = Path(__file__).parents[2]
SOUND = "/** @param {number} count */\nexport const double = (count) => count * 2;\n"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("source", "complaint"),
    [
        (check_js.HEADER + 'import "./site.js";\n' + SOUND, None),
        (check_js.HEADER + SOUND + 'double("two");\n', "TS2345"),
        (check_js.HEADER + SOUND + "debugger;\n", "noDebugger"),
        (SOUND, "the first line must be"),
    ],
    ids=["sound", "wrong type", "lint", "no header"],
)
def test_a_new_script_is_linted_and_type_checked(tmp_path, capfd, source, complaint):
    program(str(ROOT / "node_modules/.bin/tsc"), package="Node, and run `npm install`,")
    for name in ("tsconfig.json", "biome.json"):
        shutil.copy(ROOT / name, tmp_path)
    (tmp_path / "static").mkdir()
    (tmp_path / "static/site.js").write_text("debugger; undeclared.name()")
    (tmp_path / "static/new.js").write_text(source)
    assert check_js.check(tmp_path) is (complaint is None)
    if complaint:
        assert complaint in "".join(capfd.readouterr())


def test_the_list_of_unchecked_scripts_names_only_files_that_exist():
    names = (ROOT / "scripts/unchecked-scripts.txt").read_text().splitlines()[1:]
    assert [name for name in names if not (ROOT / name).is_file()] == []
