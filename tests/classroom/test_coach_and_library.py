"""What an assignment, a hand-in and a course do with the coach and the library."""

from uuid import uuid4

import pytest

from classroom import assignments, courses, teams
from tests.helpers import edit, logged_in, nodes, set_first
from worksheets.domain.document import Document
from worksheets.domain.steps import Add
from worksheets.sheets import create_sheet, start_from_example


@pytest.fixture
def kettle(scene, me, student):
    sheet = start_from_example(key="kettle", language="en", owner=student)
    teams.attach(assignment=scene.assignment, entry=me, sheet=sheet)
    sheet.refresh_from_db()
    return sheet


def test_a_sheet_begun_from_an_assignment_asks_what_is_analysed(scene, me, web):
    page = web.post(f"{scene.url}start/", follow=True)
    assert (page.context["sheet"].title, "What are you analysing?" in page.text) == ("", True)


def test_the_hand_in_page_lists_open_questions_and_blocks_nothing(scene, kettle, web):
    assert "meets all" in web.get(f"{scene.url}hand-in/").text
    set_first(kettle, "mode", "text", "asdf")
    page = web.get(f"{scene.url}hand-in/").text
    assert "Texts that look like placeholders: 1 of " in page and "meets all" not in page
    assert f"#value.{nodes(kettle, 'mode')[0].id}.text" in page
    receipt = web.post(f"{scene.url}hand-in/", follow=True)
    review = scene.web.get(receipt.redirect_chain[-1][0])
    assert "placeholders: 1" in receipt.text
    assert "placeholders: 1" in review.text
    assert "placeholders: 1" in scene.web.get(scene.url).text


def test_a_review_names_the_rows_from_the_library(scene, me, kettle):
    place = {"level": "cause", "parent": nodes(kettle, "effect")[0].id}
    edit(kettle, Add(id=uuid4(), content={"text": "Fatigue"}, from_library=True, **place))
    review = scene.web.get(scene.hand_in(me, kettle).get_absolute_url())
    assert "Rows with a mode or cause from the library: 3<" in review.text


@pytest.mark.parametrize(("marks", "library"), [(False, True), (True, False), (False, False)])
def test_an_assignment_switches_off_either_or_both(scene, kettle, web, marks, library):
    def state():
        return (
            "blame" in web.get(f"/sheets/{kettle.pk}/checklist/").text,
            bool(web.get(f"/api/v1/sheets/{kettle.pk}/coach/").json()["coach"]),
            web.get(f"/sheets/{kettle.pk}/suggestions/").status_code == 200,
        )

    set_first(kettle, "cause", "text", "Human error")
    form = scene.web.get(f"{scene.url}edit/").context["form"]
    values = {one.name: one.value() for one in form if one.value() not in (None, False)}
    values |= {"hides_marks": not marks, "hides_library": not library}
    assert scene.web.post(f"{scene.url}edit/", values).status_code == 302
    assert state() == (marks, marks, library)
    assert ("open-marks" in web.get(f"{scene.url}hand-in/").text) == marks
    assert scene.web.get(f"/api/v1/sheets/{kettle.pk}/coach/").json()["coach"]
    assignments.delete_assignment(assignment=scene.assignment)
    assert state() == (True, True, True)


def test_a_courses_own_components_reach_only_its_sheets_and_hold_no_effects(
    scene, kettle, mower, web, outsider
):
    url = f"{scene.course.get_absolute_url()}components/"
    source = start_from_example(key="mower", language="en", owner=scene.teacher)
    for _twice in range(2):
        scene.web.post(url, {"sheet": source.pk})
    [component] = scene.course.components.all()

    def offered(sheet):
        return web.get(f"/sheets/{sheet.pk}/suggestions/", {"part": "My mower drive"}).text

    assert "A part was made wrongly" in offered(kettle)
    assert "cannot do its main job" not in offered(kettle)
    assert "A part was made wrongly" not in offered(mower)
    browse = f"/guide/components/?component={component.key}"
    assert "The shaft snaps" in web.get(browse).text
    assert "Mower drive" not in logged_in(outsider).get(browse).text
    assert courses.copy_course(course=scene.course, by=scene.teacher).components.count() == 1
    scene.web.post(url, {"remove": component.pk})
    assert "A part was made wrongly" not in offered(kettle)


def test_components_come_only_from_a_sheet_of_ones_own_that_has_some(scene, mower):
    url = f"{scene.course.get_absolute_url()}components/"
    empty = create_sheet(document=Document(), owner=scene.teacher)
    for sheet, words in ((mower, "Choose one of your sheets"), (empty, "no named part")):
        page = scene.web.post(url, {"sheet": sheet.pk}, follow=True)
        assert words in str(next(iter(page.context["messages"])))
    assert not scene.course.components.exists()
