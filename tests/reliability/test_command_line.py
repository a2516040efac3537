"""`fmea rbd` as a process: what it imports, and what it makes of several files."""

import json
import math
import os
import subprocess
import sys

import pytest

GATE = """<opsa-mef><define-fault-tree name="T"><define-gate name="top"><and>
<basic-event name="a"/><basic-event name="b"/></and></define-gate></define-fault-tree></opsa-mef>"""
EVENTS = """<opsa-mef><model-data>
<define-basic-event name="a"><float value="0.5"/></define-basic-event>
<define-basic-event name="b"><uniform-deviate><float value="0.1"/><float value="0.3"/>
</uniform-deviate></define-basic-event></model-data></opsa-mef>"""


@pytest.fixture
def fmea(tmp_path):
    for name, content in {"gate": GATE, "events": EVENTS, "again": EVENTS, "json": "{}"}.items():
        (tmp_path / name).write_text(content)

    def run(*arguments, python=(), language="en"):
        return subprocess.run(
            [sys.executable, *python, "-m", "fmea_site", *arguments],
            cwd=tmp_path,
            env=os.environ | {"LANGUAGE": language},
            capture_output=True,
            encoding="utf-8",
        )

    return run


@pytest.mark.parametrize("arguments", [["--help"], ["rbd", "gate", "events", "--time", "10"]])
def test_it_starts_without_the_large_libraries(fmea, arguments):
    done = fmea(*arguments, python=["-X", "importtime"], language="sr")
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert done.returncode == 0
    assert "fmea_site.cli" in imported
    assert not imported & {"django", "pydantic", "openpyxl"}


def test_several_files_are_one_tree_and_a_note_stays_out_of_the_json(fmea):
    done = fmea("rbd", "gate", "events", "--json")
    assert json.loads(done.stdout)["unreliability"] == pytest.approx(0.1)
    assert "mean" in done.stderr


@pytest.mark.parametrize(
    ("language", "line"), [("sr_RS", "Поузданост: 0,9"), ("sr_RS@latin", "Pouzdanost: 0,9")]
)
def test_it_answers_in_the_terminal_s_language(fmea, language, line):
    assert line in fmea("rbd", "gate", "events", language=language).stdout.splitlines()


@pytest.mark.parametrize("third", ["again", "json", "missing"])
def test_a_refusal_names_the_file(fmea, third):
    done = fmea("rbd", "gate", "events", third)
    assert (done.returncode, done.stdout) == (2, "")
    assert third in done.stderr
    assert "Traceback" not in done.stderr


def test_a_tree_of_weibull_lives_has_an_mttf(fmea, tmp_path):
    life = '<float value="2000"/><float value="2"/><float value="0"/><system-mission-time/>'
    events = "".join(
        f'<define-basic-event name="{name}"><Weibull>{life}</Weibull></define-basic-event>'
        for name in "ab"
    )
    (tmp_path / "worn").write_text(f"<opsa-mef><model-data>{events}</model-data></opsa-mef>")
    mttf = json.loads(fmea("rbd", "gate", "worn", "--json").stdout)["mttf"]
    assert mttf == pytest.approx(2000 * math.gamma(1.5) * (2 - 0.5**0.5))


def test_django_s_own_options_still_work(fmea):
    assert "Reliability: 0.9" in fmea("rbd", "gate", "events", "--no-color").stdout


def test_a_diagram_is_read_from_a_code_fence(fmea, tmp_path):
    parts = {"components": {"A": {"reliability": 0.9}}, "structure": "A"}
    document = json.dumps({"format": "fmea-rbd", "version": "1", **parts})
    (tmp_path / "fenced").write_text(f"```json\n// One pump\n{document}\n```\n")
    assert "Reliability: 0.9" in fmea("rbd", "fenced").stdout
