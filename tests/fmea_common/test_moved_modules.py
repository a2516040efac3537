import pickle
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

from fmea_common.moved_modules import MOVED

ROOT = Path(__file__).parents[2]


def test_an_old_path_gives_the_same_module_however_it_is_imported():
    for old, new in MOVED.items():
        package, _, name = old.rpartition(".")
        found = {}
        exec(f"from {package} import {name} as taken\nimport {old}\ndotted = {old}", found)
        assert found["taken"] is import_module(new)
        assert found["dotted"] is import_module(new)
        assert import_module(old).__spec__.name == new


def test_no_file_is_left_at_an_old_path():
    paths = [ROOT / old.replace(".", "/") for old in MOVED]
    assert [path for path in paths if path.is_dir() or path.with_suffix(".py").exists()] == []


def test_an_old_path_works_as_a_programs_first_import_and_loads_no_other_app():
    code = "from scales.errors import Refusal; import sys; print('worksheets' in sys.modules)"
    result = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True)
    assert result.stderr == ""
    assert result.stdout == "False\n"


def test_a_pickle_that_names_an_old_path_loads():
    assert (
        pickle.loads(b"cscales.errors\nRefusal\n.") is import_module("fmea_common.errors").Refusal
    )


def test_a_module_that_never_existed_is_still_not_found():
    with pytest.raises(ModuleNotFoundError):
        import_module("worksheets.no_such_module")
