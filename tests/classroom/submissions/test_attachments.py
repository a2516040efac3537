"""Hand-ins with files other than a table, and with nothing at all."""

import struct
import zlib
from datetime import timedelta
from zipfile import ZipFile

import pytest
from django.template.loader import render_to_string
from django.utils import timezone

from classroom import exercises
from classroom.models import Submission
from classroom.submissions import class_zip
from classroom.submissions.downloads import handed_file
from classroom.submissions.file_matching import Guess, with_their_teams
from fmea_common.errors import Refusal
from fmea_site.accounts.data_export import own_data
from reliability.exercise.answers import Answer
from tests.classroom.scene import Scene
from tests.classroom.submissions.pdfs import blank_pdf
from tests.classroom.submissions.test_uploads import accept, run_steps, upload
from tests.helpers import logged_in
from tests.worksheets.imports.making import sample, zipped

WORD = zipped({"[Content_Types].xml": b"<a/>", "word/document.xml": b"<a/>"})


@pytest.fixture
def one(scene):
    return scene.enrol("student1", full_name="Student One")


def hand_in_files(scene, files):
    upload(scene, files)
    accept(scene)
    return Submission.objects.last()


def class_zip_names(scene):
    bundle = class_zip.begin(assignment=scene.assignment, by=scene.teacher, language="en")
    while bundle.files.filter(content=None).exists():
        class_zip.advance(bundle=bundle)
    return ZipFile(class_zip.packed(bundle)).namelist()


def test_loose_files_of_one_student_are_joined_and_added_once(scene, one):
    files = {"Student One.docx": WORD, "Student One.csv": sample("plain.csv")}
    upload(scene, files)
    page = run_steps(scene).text
    assert all(text in page for text in ("becomes the sheet", "kept as an attached", "Joins the"))
    accept(scene)
    upload(scene, files)
    assert "Already handed in" in run_steps(scene).text
    accept(scene)
    hand_in_files(scene, {"Student One again.docx": WORD})
    submission = Submission.objects.get()
    assert (submission.has_sheet, submission.original.name) == (True, "Student One.csv")
    assert [bytes(file.content) for file in submission.attachments.all()] == [WORD]


def test_a_report_goes_with_its_teams_table():
    guesses = [Guess((0, 1)), Guess((1,)), Guess((2,)), Guess()]
    widened = with_their_teams(guesses, [True, False, False, False])
    assert widened == [Guess((0, 1)), Guess((0, 1)), Guess((2,)), Guess()]


def test_a_pdf_alone_is_a_hand_in_and_is_exported_with_no_workbook(scene, one):
    submission = hand_in_files(scene, {"Student One.pdf": blank_pdf()})
    assert (submission.has_sheet, submission.checks, submission.document.parts) == (False, {}, ())
    assert class_zip_names(scene) == [f"FMEA Student One ({submission.pk})/1 Student One.pdf"]
    mine = ZipFile(own_data(one.user))
    assert mine.read(f"hand-ins/{submission.pk}/1 Student One.pdf") == blank_pdf()
    with pytest.raises(Refusal, match="no table"):
        handed_file(submission, "xlsx", "en")


def test_a_files_name_stays_text_and_can_be_hidden(scene, one):
    submission = scene.hand_in(one)
    assert not render_to_string("classroom/attachments.html", {"submission": submission}).strip()
    file = submission.attachments.create(name='../<b>"Ана.html', content=b"<script></script>")
    url = f"/hand-ins/{submission.pk}/files/{file.pk}/"
    response = logged_in(one.user).get(url)
    assert response["Content-Type"] == "application/octet-stream"
    assert response["Content-Disposition"].startswith("attachment; filename*=")
    assert '"File 1.html"' in scene.web.get(url, {"names": "hidden"})["Content-Disposition"]
    context = {"submission": submission}
    assert "&lt;b&gt;" in render_to_string("classroom/attachments.html", context)
    hidden = render_to_string("classroom/attachments.html", context | {"names_hidden": True})
    assert "File 1.html" in hidden
    assert "Ана" not in hidden
    assert f"hand-ins/{submission.pk}/1 b Ана.html" in ZipFile(own_data(one.user)).namelist()


def pages_url(scene, entry, content):
    submission = scene.hand_in(entry)
    file = submission.attachments.create(name="a.pdf", content=content)
    return f"/hand-ins/{submission.pk}/files/{file.pk}/pages/"


@pytest.mark.slow
def test_a_pdf_is_shown_as_a_limited_number_of_limited_pictures(scene, one):
    url = pages_url(scene, one, blank_pdf(51, (7_000, 14_000)))
    page = scene.web.get(url).text
    assert (page.count("<img"), "first 50 pages" in page) == (50, True)
    picture = scene.web.get(f"{url}2/")
    assert picture["Content-Type"] == "image/png"
    width, height = struct.unpack(">II", picture.content[16:24])
    assert (width, height) == (850, 1_700)
    assert zlib.decompress(picture.content[41:-16]) == (b"\0" + b"\xff" * 3 * width) * height
    assert [scene.web.get(f"{url}{number}/").status_code for number in (0, 51)] == [404, 404]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("content", "message"),
    [(b"%PDF-1.7", "is damaged"), (blank_pdf(password="x"), "by a password")],
    ids=["damaged", "locked"],
)
def test_a_pdf_that_cannot_be_shown_says_why(scene, one, content, message):
    url = pages_url(scene, one, content)
    assert message in scene.web.get(url).text
    assert scene.web.get(f"{url}1/").status_code == 400


def give(scene, entry, points):
    return scene.web.post(
        f"{scene.url}students/{entry.pk}/points/", {"points": points}, follow=True
    )


@pytest.mark.parametrize("kind", ["fmea", "rbd"])
def test_points_with_no_hand_in_are_never_late(db, kind):
    scene = Scene(kind=kind, team_size=1, due=timezone.now() - timedelta(days=30))
    entry = scene.enrol("student1")
    assert "Enter the points" in give(scene, entry, " ").text
    assert "is not valid" in give(scene, entry, "99").text
    assert not Submission.objects.exists()
    for _twice in range(2):
        page = give(scene, entry, "4,5")
    submission = Submission.objects.get()
    assert (page.status_code, page.redirect_chain[0][0]) == (200, submission.get_absolute_url())
    assert scene.standing(entry).graded.final_points == 4.5
    assert class_zip_names(scene) == []
    assert f"hand-ins/{submission.pk}.json" in ZipFile(own_data(entry.user)).namelist()


def test_points_with_no_hand_in_leave_the_exercise_open(db):
    scene = Scene(kind="rbd", team_size=1)
    entry = scene.enrol("student1")
    exercises.exercise_for(assignment=scene.assignment, entry=entry)
    give(scene, entry, "2")
    scene.assignment.released = True
    scene.assignment.save()
    exercises.mark_again(scene.assignment)
    submission = Submission.objects.get()
    assert (submission.points, submission.checks) == (2, {})
    assert logged_in(entry.user).get(submission.get_absolute_url()).status_code == 200
    exercise = scene.assignment.exercises.get()
    assert exercises.hand_in_answer(exercise=exercise, answer=Answer("0.5")).has_sheet
    assert "This student has a hand-in" in give(scene, entry, "3").text
