import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from classroom.live import votes
from classroom.live.progress import commonest_mistakes
from classroom.live.spread import spreads
from classroom.models import Ballot
from classroom.stories import attempts
from classroom.stories.answers import right_rows
from scales.scale_set import built_in
from tests.classroom.scene import Scene, story_details
from tests.helpers import logged_in, set_first
from worksheets.sheets import start_from_example

HTMX = {"HX-Request": "true"}


@pytest.fixture
def lesson(db):
    return Scene(**story_details())


def lead(scene, **form):
    stage = votes.stage_of(votes.current_vote(scene.course.pk))
    return scene.web.post(f"{scene.url}projector/vote/", {"stage": stage} | form)


def vote(scene, entry, *ratings, stage=None):
    form = dict(zip(("occurrence", "severity", "detection"), ratings, strict=False))
    form["stage"] = stage or votes.stage_of(votes.current_vote(scene.course.pk))
    return logged_in(entry.user).post(f"/courses/{scene.course.pk}/vote/", form, headers=HTMX).text


def slide(scene, query):
    return scene.web.get(f"{scene.url}projector/?{query}")


def work(scene, name, *, swaps):
    exercise = attempts.exercise_for(assignment=scene.assignment, entry=scene.enrol(name))
    rows = right_rows(exercise.story, "en")
    swap = {"occurrence": rows[0].detection, "detection": rows[0].occurrence} if swaps else {}
    attempts.hand_in_rows(exercise=exercise, rows=[rows[0].model_copy(update=swap), *rows[1:]])
    return exercise


def test_a_mistake_counts_once_for_each_student_even_after_it_is_mended(lesson):
    first, *_others = [work(lesson, f"student{n}", swaps=n < 2) for n in range(4)]
    attempts.hand_in_rows(exercise=first, rows=right_rows(first.story, "en"))
    assert commonest_mistakes(lesson.assignment) == [
        ("Occurrence R1 and Detection R3 are swapped.", 2)
    ]


def test_the_projector_shows_names_and_right_rows_only_when_asked(lesson):
    work(lesson, "student7", swaps=False)
    assert f"/c/{lesson.course.join_code}/?to={lesson.assignment.pk}" in slide(lesson, "").text
    assert "student7" not in slide(lesson, "").text
    assert "student7" in slide(lesson, "names").text
    assert "The shaft snaps" not in slide(lesson, "show=sheet").text
    assert "The shaft snaps" in slide(lesson, "show=sheet&rows=2").text
    assert "The bearing slips" not in slide(lesson, "show=sheet&rows=2").text


@pytest.mark.parametrize("show", ["class&names", "mistakes", "vote"])
def test_a_refresh_takes_the_same_queries_for_any_class(lesson, show):
    lead(lesson, source="story:", row=1)
    counts = []
    for names in (range(1), range(1, 9)):
        for number in names:
            vote(lesson, work(lesson, f"student{number}", swaps=True).entry, 1, 2, 3)
        with CaptureQueriesContext(connection) as queries:
            assert slide(lesson, f"show={show}").status_code == 200
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_the_qr_code_leads_through_joining_to_the_assignment(lesson, web):
    code, to = lesson.course.join_code, lesson.assignment.pk
    assert f'name="to" value="{to}"' in web.get(f"/c/{code}/?to={to}").text
    assert web.post("/courses/join/", {"code": code, "to": to}).url == lesson.url
    assert web.get(f"/c/{code}/?to=vote").url == f"/courses/{lesson.course.pk}/vote/"


def test_nothing_shows_until_a_vote_is_revealed_and_a_second_ballot_replaces_the_first(scene, me):
    lead(scene, source="example:mower", row=3)
    other = scene.enrol("student2")
    for entry, ratings in ((me, (1, 1, 1)), (me, (2, 3, 4)), (other, (9, 3, 8))):
        assert "Your vote" in vote(scene, entry, *ratings)
    assert slide(scene, "show=vote").context["voted"] == 2
    assert slide(scene, "show=vote").context["spreads"] == []
    first_stage = votes.stage_of(votes.current_vote(scene.course.pk))
    lead(scene, action="reveal")
    assert "has closed" in vote(scene, me, 5, 5, 5)
    lead(scene, action="again")
    assert "has closed" in vote(scene, me, 5, 5, 5, stage=first_stage)
    vote(scene, me, 6, 6, 6)
    assert slide(scene, "show=vote").context["turnout"] == [2]
    lead(scene, action="reveal")
    rpn = slide(scene, "show=vote").context["spreads"][-1]
    assert rpn.summaries == [("24–216", 120), ("216", 216)]


def test_an_incomplete_ballot_is_refused_by_name(scene, me):
    lead(scene, source="example:mower", row=1)
    assert "Choose a rating for Detection R3." in vote(scene, me, 1, 2)
    assert "Choose a rating for Severity R2." in vote(scene, me, 1, 11, 2)
    assert not Ballot.objects.exists()


def test_a_students_row_comes_without_their_name(scene, me):
    sheet = start_from_example(key="mower", language="en", owner=me.user)
    set_first(sheet, "sheet", "title", "Student One 12/2026")
    set_first(sheet, "part", "text", "Drive by Student One")
    submission = scene.hand_in(me, sheet)
    for source in (f"sheet:{sheet.pk}", f"hand-in:{submission.pk}"):
        pages = [slide(scene, f"show=vote&source={source}").text]
        lead(scene, source=source, row=1)
        pages += [slide(scene, "show=vote").text]
        lead(scene, action="end")
        for page in pages:
            assert "Drive by … …" in page
            assert "Student One" not in page


def test_a_sheet_that_the_instructor_cannot_read_cannot_be_rated(scene, mower):
    elsewhere = Scene(scene.enrol("stranger", is_instructor=True).user)
    submission = elsewhere.hand_in(elsewhere.enrol("student9"))
    for source in (f"sheet:{mower.pk}", f"hand-in:{submission.pk}", "sheet:x"):
        assert lead(scene, source=source, row=1).status_code == 404


def test_the_spread_counts_ratings_and_bands():
    first, _severity, _detection, rpn = spreads(
        [[(1, 5, 10), (1, 10, 10)], []], built_in("classroom")
    )
    assert first.counts == [[2, *[0] * 9], [0] * 10]
    assert rpn.counts[0] == [1, 0, 1, 0]
    assert rpn.summaries == [("50–100", 75), None]


def test_the_projector_gives_homework_away_only_when_asked_twice(db):
    homework = Scene(**story_details(is_lesson=False))
    work(homework, "student1", swaps=True)
    assert "are swapped" not in slide(homework, "show=mistakes").text
    assert "are swapped" in slide(homework, "show=mistakes&anyway").text
    assert "Poor lubrication" not in slide(homework, "show=vote").text


def test_the_picker_tells_apart_own_sheets_with_one_title(scene):
    for key in ("mower", "mower", "kettle"):
        start_from_example(key=key, language="en", owner=scene.teacher)
    names = [name for _key, name in dict(slide(scene, "show=vote").context["groups"])["My sheets"]]
    assert len(set(names)) == 3
    assert sum(name.startswith("Lawn mower drive (") and "Rows: 6" in name for name in names) == 2
    assert sum("Rows" in name for name in names) == 2


def test_the_picker_names_others_sheets_by_their_first_part_in_the_same_queries(scene):
    counts = []
    for names in (["student1"], ["student2", "student3"]):
        for name in names:
            entry = scene.enrol(name, full_name="Student One")
            sheet = start_from_example(key="mower", language="en", owner=entry.user)
            set_first(sheet, "part", "text", "Drive by Student One")
            submission = scene.hand_in(entry, sheet)
        with CaptureQueriesContext(connection) as queries:
            groups = dict(slide(scene, "show=vote&source=example:kettle").context["groups"])
        counts.append(len(queries))
    assert groups["This class’s sheets"][-1][1] == "Sheet 3 · Drive by … …"
    assert groups["Hand-ins"][-1][1] == f"Hand-in #{submission.pk} · Drive by … …"
    assert counts[0] == counts[1]


def test_class_insight_for_a_story_has_the_projectors_mistakes(lesson):
    work(lesson, "student1", swaps=True)
    work(lesson, "student2", swaps=False)
    page = lesson.web.get(f"{lesson.url}insight/").text
    assert "are swapped" in page and "<b>1 / 2</b>" in page
    assert "The rules that fail most" not in page
