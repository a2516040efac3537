"""The API against its own schema and its own manual."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
import schemathesis
from django.core.management import call_command
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from fmea_site.accounts.tokens import make_token
from reliability.examples import examples
from reliability.storage import create_diagram
from tests.classroom.scene import Scene
from tests.helpers import make_user, nodes
from worksheets.domain.hierarchy import LEVELS
from worksheets.sheets import start_from_example

pytestmark = pytest.mark.slow


def test_the_schema_is_valid_openapi(tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yml")
    assert "/api/v1/causes/{id}/" in (tmp_path / "schema.yml").read_text("utf-8")


def test_the_manuals_example_prints_what_the_manual_says(live_server, student):
    make_user("student2")
    manual = (Path(__file__).parents[3] / "docs/api.md").read_text("utf-8")
    script, printed = (
        re.search(f"```{kind}\n(.*?)```", manual, re.S)[1] for kind in ("python", "text")
    )
    variables = {
        "FMEA_URL": live_server.url,
        "FMEA_TOKEN": make_token(user=student),
        "no_proxy": "*",
    }
    result = subprocess.run(
        [sys.executable, "-c", script], env=os.environ | variables, capture_output=True, text=True
    )
    assert (result.stderr, result.stdout) == ("", printed)


def test_schemathesis_finds_no_server_error(live_server, student, web):
    """With real ids in the path, or nearly every request would end at a 404."""
    schema = schemathesis.openapi.from_dict(web.get("/api/v1/schema/").json())
    headers = {"Authorization": f"Token {make_token(user=student)}"}
    by_plural = {level.plural: level for level in LEVELS.values()}
    statuses = set()
    student.is_instructor = True
    student.save()
    scene = Scene(teacher=student)
    submission = scene.hand_in(scene.enrol("pupil"))
    taught = {
        "course_id": scene.course.pk,
        "assignment_id": scene.assignment.pk,
        "submission_id": submission.pk,
    }
    taught["diagram_id"] = str(create_diagram(diagram=examples()["five"], owner=student).pk)
    for operation in (result.ok() for result in schema.get_all_operations()):
        sheet = start_from_example(key="kettle", language="en", owner=student)
        level = by_plural.get(operation.path.split("/")[3], LEVELS["sheet"])
        real = {
            "id": nodes(sheet, level.name)[0].id,
            "parent": level.parent and nodes(sheet, level.parent.name)[0].id,
        }
        cases = st.one_of(
            operation.as_strategy(generation_mode=mode) for mode in schemathesis.GenerationMode
        )

        @settings(max_examples=12, phases=[Phase.generate])
        @given(case=cases, real=st.just(real))
        def try_it(case, real):
            if "id" in (case.path_parameters or {}):
                case.path_parameters["id"] = str(real["id"])
            for name in taught.keys() & (case.path_parameters or {}).keys():
                case.path_parameters[name] = taught[name]
            if isinstance(case.body, dict) and "course" in case.body:
                case.body["course"] = scene.course.pk
            if isinstance(case.body, dict) and "parent" in case.body:
                case.body["parent"] = str(real["parent"])
            response = case.call(base_url=live_server.url, headers=headers)
            statuses.add(response.status_code)
            assert response.status_code < 500, case

        try_it()
    assert statuses >= {200, 201, 204, 400, 404}
