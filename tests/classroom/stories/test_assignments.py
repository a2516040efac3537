import re
from datetime import timedelta
from decimal import Decimal

import pytest

from classroom import assignments, courses
from classroom.grades.breakdown import grade_lines
from classroom.models import Assignment, Exercise, PracticeStory, Submission
from classroom.stories import attempts, drill
from classroom.stories.answers import right_rows, rows_data
from classroom.stories.story import COLUMNS, built_in_story, phrase_key
from classroom.submissions.no_hand_in import give_points
from tests.classroom.scene import Scene, story_details
from tests.helpers import logged_in
from worksheets.examples import example
from worksheets.sheets import start_from_example

RIGHT = rows_data(right_rows(built_in_story("mower"), "en"))
SWAPPED = [RIGHT[0] | {"occurrence": 2, "detection": 5}, *RIGHT[1:]]
FORM = {"title": "Story", "due": "2030-01-01", "points": "0", "late_penalty": "0"}


@pytest.fixture
def scene(db):
    return Scene(**story_details(is_lesson=False, vary=False))


def api(client, path, body):
    return client.post(f"/api/v1/{path}", body, "application/json")


def hand_in(web, scene, rows):
    return api(web, f"assignments/{scene.assignment.pk}/submissions/", {"rows": rows})


def set_story(scene, **details):
    body = {"course": scene.course.pk, "kind": "story", "title": "S", "due": "2030-01-01T12:00"}
    return api(scene.web, "assignments/", body | details)


def type_in(web, url, name, value, expected=""):
    body = {"name": name, "value": value, "expected": expected}
    return web.post(f"{url}cell/", body, headers={"HX-Request": "true"}).text


def test_a_story_from_a_sheet_is_set_and_marked_through_the_api(scene, me, web):
    key = example("mower", "en").model_dump(mode="json")
    url = f"assignments/{set_story(scene, key=key, vary=False, points=4).json()['id']}/"
    given = web.get(f"/api/v1/{url}exercise/").json()
    assert set(given) == {"story", "phrases"}
    assert given["phrases"] == sorted(given["phrases"], key=phrase_key)
    assert set(given["phrases"]) == {row[one] for row in RIGHT for one in COLUMNS if one in row}
    handed = api(web, f"{url}submissions/", {"rows": RIGHT[::-1]})
    assert handed.status_code == 201
    assert scene.web.get(f"/api/v1/submissions/{handed.json()['id']}/").json()["points"] == 4


@pytest.mark.parametrize(
    ("details", "words"),
    [
        ({}, "Give either"),
        ({"story": "toaster"}, "must be one of: mower"),
        ({"story": "mower", "team_size": 2}, "alone"),
        ({"story": "mower", "kind": "fmea"}, "not allowed"),
        ({"key": {"format": "fmea-sheet", "version": 1}}, "at least one cause"),
        ({"key": {"format": "fmea-sheet", "version": 1, "parts": 1}}, "key.parts"),
    ],
)
def test_a_story_that_cannot_be_set_is_refused(scene, details, words):
    response = set_story(scene, **details)
    assert response.status_code == 400
    assert words in response.text
    assert Assignment.objects.count() == 1


def test_each_student_keeps_a_story_of_their_own(scene):
    url = f"/api/v1/assignments/{set_story(scene, story='lift').json()['id']}/exercise/"
    first, second = (logged_in(scene.enrol(name).user) for name in ("student1", "student2"))
    assert first.get(url).json() == first.get(url).json()
    assert first.get(url).json()["story"] != second.get(url).json()["story"]


def test_homework_shows_nothing_before_release(scene, me, web):
    handed = hand_in(web, scene, SWAPPED).json()
    assert handed["points"] is None
    assert handed["mistakes"] is None
    assert web.post(f"{scene.url}story/check/").status_code == 403
    receipt = f"/hand-ins/{handed['id']}/"
    assert "Poor lubrication" in web.get(receipt).text
    assert not re.search("swapped|The right sheet|% right", web.get(receipt).text)
    assignments.set_released(assignment=scene.assignment, released=True)
    assert "Occurrence R1 and Detection R3 are swapped." in web.get(receipt).text
    assert "The right sheet" in web.get(receipt).text
    assignments.set_released(assignment=scene.assignment, released=False)
    assert hand_in(web, scene, RIGHT).status_code == 400


def test_the_page_tells_no_phrases_column(scene, me, web):
    page = web.get(scene.url).text
    marks = re.findall(r'<span class="phrase"([^>]*) data-text="([^"]+)">', page)
    assert len({attributes for attributes, _text in marks}) == 1
    assert {text for _attributes, text in marks} == set(built_in_story("mower").phrases("en"))
    elsewhere = re.sub(r'<span class="phrase".*?</span>', "", page)
    elsewhere += type_in(web, f"{scene.url}story/", "cell:1:part", "x")
    assert not [text for _attributes, text in marks if text in elsewhere]
    assert "progress" not in elsewhere


def test_a_lesson_for_no_points_shows_its_feedback_and_no_zero(scene, me, web):
    assignments.change_assignment(assignment=scene.assignment, points=Decimal(0))
    exercise = attempts.exercise_for(assignment=scene.assignment, entry=me)
    submission = attempts.hand_in_rows(
        exercise=exercise, rows=attempts.StoryAnswer(rows=SWAPPED).rows
    )
    assignments.set_released(assignment=scene.assignment, released=True)
    start, assignment, receipt = (
        web.get(url).text for url in ("/", scene.url, submission.get_absolute_url())
    )
    assert "0 / 0" not in start + assignment + receipt and "New grade" not in start
    assert "See the feedback" in start and "swapped" in receipt


def test_the_grade_adds_up_and_lateness_costs(scene, me):
    exercise = attempts.exercise_for(assignment=scene.assignment, entry=me)
    rows = attempts.StoryAnswer(rows=SWAPPED).rows
    attempts.hand_in_rows(exercise=exercise, rows=rows, at=scene.assignment.due + timedelta(1))
    version = scene.standing(me).counting
    assert [(line.title, line.points) for line in grade_lines(version)] == [
        ("Phrases", Decimal("2.5")),
        ("Ratings", Decimal("0.97")),
        ("RPN", Decimal("1.25")),
        ("Late penalty", -1),
    ]
    assert "3.72" in scene.web.get(f"/courses/{scene.course.pk}/grades/csv/").text
    assignments.change_assignment(assignment=scene.assignment, points=Decimal(2))
    assert Submission.objects.get().points == Decimal("1.88")


def test_no_rows_earn_nothing_and_a_bad_rating_is_refused_by_its_place(scene, me, web):
    assert "rows[1].severity" in hand_in(web, scene, [{}, {"severity": 11}]).text
    assert hand_in(web, scene, []).status_code == 201
    assert Submission.objects.get().points == 0


def test_a_cell_is_checked_and_never_overwrites_newer_work(scene, me, web):
    url = f"{scene.url}story/"
    assert '"applied":1' in type_in(web, url, "cell:1:part", "Newer")
    assert '"conflict"' in type_in(web, url, "cell:1:part", "Older")
    assert "is not a rating" in type_in(web, url, "cell:1:severity", "11")
    assert "at most 150 rows" in type_in(web, url, "cell:151:part", "Far")
    assert Exercise.objects.get().draft == {"cell:1:part": "Newer"}


def test_handing_in_with_phrases_left_over_asks_first(scene, me, web):
    type_in(web, f"{scene.url}story/", "cell:1:part", "Mower drive")
    assert "not in your sheet: <b>12</b>" in web.post(f"{scene.url}story/hand-in/").text
    assert not Submission.objects.exists()
    for _click in range(2):
        web.post(f"{scene.url}story/hand-in/", {"anyway": ""})
    assert attempts.handed_in_of(Submission.objects.get()).rows[0].part == "Mower drive"


def test_a_hand_in_downloads_as_text(scene, me, web):
    handed = hand_in(web, scene, [{"part": "=1+1", "rpn": 8}]).json()
    assert "'=1+1,,,,,,,,8" in scene.web.get(f"/hand-ins/{handed['id']}/download/csv/").text


def test_points_with_no_hand_in_reveal_no_solution(scene, me, web):
    submission = give_points(assignment=scene.assignment, entry=me, points="2", by=scene.teacher)
    assignments.set_released(assignment=scene.assignment, released=True)
    page = web.get(submission.get_absolute_url()).text
    assert "2 / 5" in page
    assert "Poor lubrication" not in page


def test_an_instructor_rewords_a_story_from_their_sheet(scene):
    sheet = start_from_example(key="mower", language="en", owner=scene.teacher)
    base = f"/courses/{scene.course.pk}/assignments/"
    assert "shows any student the right sheet" in scene.web.get(f"{base}new/?kind=story").text
    field = scene.web.get(f"{base}story-text/", {"source": sheet.pk}).text
    text = re.search(r"<textarea[^>]*>\n(.*)</textarea>", field, re.S)[1]
    form = FORM | {"source": sheet.pk, "text": text.replace("{R1:2}", "")}
    assert "must still hold {R1:2}" in scene.web.post(f"{base}new/?kind=story", form).text
    scene.web.post(f"{base}new/?kind=story", form | {"text": f"Once upon a time. {text}"})
    made = Assignment.objects.get(title="Story")
    assert scene.web.post(f"/assignments/{made.pk}/edit/", FORM | {"source": ""}).status_code == 302
    copy = courses.copy_course(course=scene.course, by=scene.teacher).assignments.get(title="Story")
    assert copy.story.plain_prose("en").startswith("Once upon a time.")


@pytest.mark.parametrize("details", [{}, {"kind": "rbd", "team_size": 1}, story_details()])
def test_an_assignment_may_be_worth_nothing(db, student, details):
    scene = Scene(points=Decimal(0), **details)
    entry = scene.enrol(student)
    if details:
        submission = give_points(
            assignment=scene.assignment, entry=entry, points="0", by=scene.teacher
        )
    else:
        submission = scene.hand_in(entry)
        scene.review(submission, "points", "0")
    assignments.set_released(assignment=scene.assignment, released=True)
    assert "gives no points" in logged_in(student).get(submission.get_absolute_url()).text
    for url in (submission.get_absolute_url(), f"/courses/{scene.course.pk}/grades/xlsx/"):
        assert scene.web.get(url).status_code == 200


def test_practice_checks_and_starts_again_with_other_ratings(web):
    url = "/guide/stories/mower/"
    type_in(web, url, "cell:1:mode", "Poor lubrication")
    assert "so it is a cause" in web.post(f"{url}check/").text
    web.post(url)
    assert PracticeStory.objects.get().draft == {}
    assert PracticeStory.objects.get().story.shuffled_by is not None
    assert web.get("/guide/stories/toaster/").status_code == 404


def test_the_drill_gives_the_reason_and_counts_right_answers(web):
    last = drill.questions(7)[-1]
    place = {"seed": 7, "done": 9, "score": 6}
    assert 'id="verdict"' not in web.get("/guide/drill/", place).text
    assert "7 / 10</b>" in web.get("/guide/drill/", place | {"answer": last.kind}).text
    wrong = web.get("/guide/drill/", place | {"answer": min(set(drill.KINDS) - {last.kind})})
    assert "6 / 10</b>" in wrong.text
    assert wrong.context["question"] == last
    assert "1 / 10" in web.get("/guide/drill/", {"done": "99"}).text
