"""The API against its own schema and its own manual."""

import os
import re
import subprocess
import sys
from collections import defaultdict
from itertools import cycle
from pathlib import Path

import pytest
import schemathesis
from django.core.management import call_command
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from classroom.assignments import create_assignment
from fmea_site.accounts.tokens import make_token
from reliability.examples import examples
from reliability.storage import create_diagram
from scales.library import create_set
from scales.scale_set import built_in
from tests.classroom.scene import Scene
from tests.helpers import make_user, nodes
from worksheets.collaboration.sharing import share
from worksheets.domain.hierarchy import LEVELS
from worksheets.sheets import delete_sheet, start_from_example

pytestmark = pytest.mark.slow
FOR_STUDENTS = {
    "GET /api/v1/assignments/{assignment_id}/exercise/",
    "POST /api/v1/assignments/{assignment_id}/submissions/",
}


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
    by_plural = {level.plural: level for level in LEVELS.values()}
    statuses = defaultdict(set)
    student.is_instructor = True
    student.save()
    scene = Scene(teacher=student)
    pupil = scene.enrol("pupil")
    submission = scene.hand_in(pupil)
    exercise = create_assignment(
        course=scene.course, kind="rbd", title="RBD", due=scene.assignment.due
    )
    teachers_token, pupils_token = make_token(user=student), make_token(user=pupil.user)
    taught = {
        "course_id": scene.course.pk,
        "assignment_id": scene.assignment.pk,
        "submission_id": submission.pk,
    }
    for operation in (result.ok() for result in schema.get_all_operations()):
        sheet = start_from_example(key="kettle", language="en", owner=student)
        level = by_plural.get(operation.path.split("/")[3], LEVELS["sheet"])
        share(sheet=sheet, user=pupil.user, role="viewer")
        # Each operation gets its own, because an earlier one may have deleted them.
        real = taught | {
            "diagram_id": create_diagram(diagram=examples()["five"], owner=student).pk,
            "token": pupils_token if operation.label in FOR_STUDENTS else teachers_token,
            "id": nodes(sheet, level.name)[0].id,
            "parent": level.parent and nodes(sheet, level.parent.name)[0].id,
        }
        names = {
            "key": create_set(scales=built_in("classroom"), owner=student).pk,
            "username": "pupil",
            "extension": "csv",
            "sheet": sheet.pk,
        }
        # Real names go in every other request, so that made-up ones are tried too.
        turns = cycle([names, {}])
        if operation.path.endswith("/exercise/"):
            real["assignment_id"] = exercise.pk
        if operation.path.endswith("/sheets/{id}/restore/"):
            delete_sheet(sheet=sheet)
        cases = st.one_of(
            operation.as_strategy(generation_mode=mode) for mode in schemathesis.GenerationMode
        )

        @settings(max_examples=12, phases=[Phase.generate])
        @given(case=cases, real=st.just(real), turns=st.just(turns))
        def try_it(case, real, turns):
            known = real | next(turns)
            for parameters in (case.path_parameters or {}, case.query or {}):
                for name in known.keys() & parameters.keys():
                    parameters[name] = str(known[name])
            if isinstance(case.body, dict) and "course" in case.body:
                case.body["course"] = scene.course.pk
            if isinstance(case.body, dict) and "parent" in case.body:
                case.body["parent"] = str(real["parent"])
            headers = {"Authorization": f"Token {real['token']}"}
            response = case.call(base_url=live_server.url, headers=headers)
            statuses[case.operation.label].add(response.status_code)
            assert response.status_code < 500, case

        try_it()
    assert set().union(*statuses.values()) >= {200, 201, 204, 400, 404}
    # An operation that turned every request away at the door was not tried at all.
    assert [label for label, seen in statuses.items() if seen <= {401, 403, 404, 429}] == []
