"""Hand-ins that arrive as files."""

import io
from datetime import timedelta
from zoneinfo import ZoneInfo

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone
from openpyxl import Workbook

from classroom.models import IntakeFile, Submission
from classroom.moodle.downloads import Download
from classroom.moodle.matching import Person
from classroom.submissions import uploads
from classroom.submissions.file_matching import Clues, Guess, guess_students, person_in
from tests.classroom.scene import Scene
from tests.helpers import logged_in
from tests.worksheets.imports.making import sample, zipped

MOODLE_ZIP = {
    "Један Студент_11_assignsubmission_file/../../bike.xlsx": sample("mistakes.xlsx"),
    "Student Two_12_assignsubmission_file_/old.xls": sample("old-excel.xls"),
    "Student Two_12_assignsubmission_file_/second.csv": sample("plain.csv"),
    "Student Three_13_assignsubmission_file_essay.pdf": b"%PDF-1.7",
    "__MACOSX/._bike.xlsx": b"x",
}


@pytest.fixture
def single(db):
    return Scene(team_size=1)


def run_steps(scene):
    while (step := scene.web.post(f"{scene.url}files/step/").json())["done"] < step["total"]:
        pass
    return scene.web.get(f"{scene.url}files/")


def upload(scene, files):
    chosen = [SimpleUploadedFile(name, content) for name, content in files.items()]
    return scene.web.post(f"{scene.url}files/", {"file": chosen}, follow=True)


def accept(scene, days_late=0):
    """The preview as it stands."""
    lines = run_steps(scene).context["lines"]
    at = scene.assignment.due.astimezone(ZoneInfo("Europe/Belgrade")) + timedelta(days=days_late)
    form = {f"students-{line['file'].pk}": line["seats"] for line in lines}
    for _twice in range(2):
        scene.web.post(f"{scene.url}files/", form | {"confirm": "", "at": f"{at:%Y-%m-%dT%H:%M}"})
    return run_steps(scene)


def test_moodles_zip_becomes_hand_ins_after_a_preview(single):
    one = single.enrol("student1", full_name="Student Jedan")
    upload(single, {"all.zip": zipped(MOODLE_ZIP)})
    assert "This is a PDF document" in run_steps(single).text
    assert (Submission.objects.count(), single.course.roster.count()) == (0, 1)
    accept(single, days_late=2)
    for name, has_sheet in (("Student Two", True), ("Student Three", False)):
        [version] = single.standing(single.course.roster.get(own_name=name)).versions
        assert version.submission.has_sheet == has_sheet
        assert version.submission.attachments.count() == 1
    version = single.standing(one).counting
    url = version.submission.get_absolute_url()
    assert version.weeks_late == 1
    assert "cell I2: The file gives the RPN as 100" in single.web.get(url).text
    original = logged_in(one.user).get(f"{url}original/")
    assert original.content == sample("mistakes.xlsx")
    assert original["Content-Disposition"] == 'attachment; filename="bike.xlsx"'
    assert not any(bytes(one.content) for one in IntakeFile.objects.all())


def test_a_student_with_no_account_is_graded_exported_and_later_merged(single):
    upload(single, {"all.zip": zipped(MOODLE_ZIP)})
    accept(single)
    two = single.course.roster.get(own_name="Student Two")
    single.review(single.standing(two).counting.submission, "points", "4")
    worksheet = b"Identifier,Full name,Grade,Maximum grade\nParticipant 12,Two Student,,5\n"
    form = {"file": SimpleUploadedFile("a.csv", worksheet), "download": ""}
    assert b"Two Student,4" in single.web.post(f"{single.url}moodle/", form).content
    account = single.enrol("student2", full_name="Student Two")
    roster = f"/courses/{single.course.pk}/roster/"
    assert f'name="into" value="{account.pk}"' in single.web.get(roster).text
    assert "the same person as" in single.web.post(f"{roster}{two.pk}/", {"into": account.pk}).text
    assert single.standing(account).graded is None
    single.web.post(f"{roster}{two.pk}/", {"into": account.pk, "sure": ""})
    assert single.standing(account).graded.final_points == 4
    assert single.course.roster.filter(own_name="Student Two").get() == account


def test_the_same_file_again_is_the_same_hand_in_and_its_time_can_be_changed(single):
    one = single.enrol("student1", full_name="Student One")
    for days_late in (2, 9):
        upload(single, {"FMEA_StudentOne.xlsx": sample("mistakes.xlsx")})
        accept(single, days_late)
    [version] = single.standing(one).versions
    assert version.weeks_late == 1
    url = f"{version.submission.get_absolute_url()}time/"
    assert "Enter a date" in single.web.post(url, {"at": "soon"}, follow=True).text
    single.web.post(url, {"at": "2020-01-01T10:00"})
    assert single.standing(one).counting.weeks_late == 0
    made_here = single.hand_in(one)
    page = single.web.post(
        f"{made_here.get_absolute_url()}time/", {"at": "2020-01-01T10:00"}, follow=True
    )
    assert "time of an uploaded hand-in" in page.text


@pytest.mark.slow
@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lambda: zipped(MOODLE_ZIP)[:900], "incomplete"),
        (lambda: zipped({"a/": b""}), "no files"),
        (lambda: zipped({f"{number}.csv": b"x" for number in range(2_001)}), "at most 2000 files"),
        (
            lambda: zipped({f"{number}.csv": bytes(2**20) for number in range(501)}),
            "limit of 500 MB",
        ),
    ],
)
def test_a_bad_zip_is_refused_whole(single, content, message):
    assert message in upload(single, {"all.zip": content()}).text
    assert not single.assignment.intakes.exists()


def test_a_file_that_is_too_large_stops_nothing(single):
    upload(single, {"all.zip": zipped({"big.csv": b"x" * 2**24, "ok.csv": sample("plain.csv")})})
    page = run_steps(single)
    assert "limit of 10 MB" in page.text
    assert len(page.context["lines"]) == 1


@pytest.mark.parametrize(
    ("clues", "team_size", "guess"),
    [
        (Clues("a.xlsx", "Jedan Student", "1"), 1, Guess((0,))),
        (Clues("a.xlsx", "Student Twin", "1"), 1, Guess(is_ambiguous=True)),
        (Clues("student twin.xlsx", "", ""), 2, Guess(is_ambiguous=True)),
        (Clues("fmea 12-2026.xlsx", "", ""), 1, Guess((1,))),
        (Clues("fmea 112-2026.xlsx", "", ""), 1, Guess()),
        (Clues("a.xlsx", "Student Nine", "1", ["Student Four"]), 1, Guess(is_new=True)),
        (Clues("a.xlsx", "Participant", "1"), 1, Guess()),
        (Clues("a.xlsx", "Group 1", "1", ["Student Four", "Студент Један"]), 2, Guess((3, 0))),
        (Clues("a.xlsx", "Student Jedan", "1", ["Student Four"]), 2, Guess((0,))),
    ],
)
def test_a_file_is_matched_only_where_that_is_clear(clues, team_size, guess):
    roster = [
        Person(name) for name in ("Студент Један", "Student Twin", "Student Twin", "Student Four")
    ]
    assert guess_students([clues], roster, ["", "12/2026", "", ""], team_size) == [guess]


@pytest.mark.parametrize(
    ("name", "students", "may_be_new"),
    [
        ("student1.xlsx", (0,), False),
        ("Student12_izveštaj.docx", (1,), False),
        ("student1 1-2026.xlsx", (0,), False),
        ("Guest.xlsx", (2,), False),
        ("student123.xlsx", (), True),
        ("Guest Lecturer.xlsx", (), True),
        ("student1 12-2026.xlsx", (), True),
        ("student1 student12.xlsx", (), True),
    ],
)
def test_a_name_of_one_word_is_matched_only_beyond_doubt(name, students, may_be_new):
    roster = [Person(one) for one in ("student1", "student12", "Guest", "")]
    [guess] = guess_students([Clues(name, "", "")], roster, ["1/2026", "12/2026", "", ""], 1)
    assert (guess.students, guess.may_be_new) == (students, may_be_new)


@pytest.mark.parametrize(
    ("name", "person"),
    [
        ("2024_0012_Student_Nine.xlsx", ("Student Nine", "2024/0012")),
        ("Student Nine (9-2024).xlsx", ("Student Nine", "9/2024")),
        ("Student Nine 24-12-2026.xlsx", ("Student Nine 24-12-2026", "")),
        ("7-2026.csv", ("7/2026", "7/2026")),
    ],
)
def test_a_student_number_is_told_from_a_name_and_a_date(name, person):
    assert person_in(name) == person


def test_a_newcomers_number_is_not_part_of_their_name(single):
    upload(single, {"Име Презиме 12-2024.csv": sample("plain.csv")})
    page = run_steps(single)
    assert "Име Презиме (12/2024)</option>" in page.text
    form = {f"students-{page.context['lines'][0]['file'].pk}": "new", "at": "2026-01-01T10:00"}
    single.web.post(f"{single.url}files/", form | {"confirm": ""})
    entry = single.course.roster.get()
    assert (str(entry), entry.student_number) == ("Име Презиме", "12/2024")


def test_the_rated_one_of_two_tables_becomes_the_sheet(single):
    entry = single.enrol("student1", full_name="Student One")
    folder = "Student One_1_assignsubmission_file"
    files = {
        f"{folder}/a.xlsx": sample("more/modes-only.xlsx"),
        f"{folder}/b.xlsx": sample("more/three-effects.xlsx"),
    }
    upload(single, {"all.zip": zipped(files)})
    accept(single)
    assert single.standing(entry).counting.submission.original.name == "b.xlsx"


def test_the_class_table_tells_of_an_upload_only_while_it_is_half_recorded(single):
    def warns():
        return "Finish the upload" in single.web.get(single.url).text

    entry = single.enrol("student1", full_name="Student One")
    upload(single, {"Student One.csv": sample("plain.csv"), "left out.csv": sample("plain.csv")})
    run_steps(single)
    assert not warns()
    intake, decision = (
        single.assignment.intakes.get(),
        uploads.Decision([entry], "", timezone.now()),
    )
    uploads.confirm(intake=intake, decisions={intake.files.first(): decision})
    assert warns()
    run_steps(single)
    assert not warns()


@pytest.mark.parametrize("is_same", [True, False])
def test_the_roster_points_out_an_account_with_the_same_address(single, is_same):
    entry = single.enrol("student1", full_name="Student One")
    entry.user.email = "One@example.org"
    entry.user.save()
    single.course.roster.create(own_name="S. One", own_email="one@example.org" if is_same else "")
    page = single.web.get(f"/courses/{single.course.pk}/roster/").text
    assert ("An account has this address" in page) == is_same


def test_an_explanation_that_comes_later_joins_the_sheet(scene, me):
    scene.hand_in(me)
    for _twice in range(2):
        files = [Download("why.docx", "Student One", "1", b"Words")]
        intake = uploads.begin(assignment=scene.assignment, by=scene.teacher, downloads=files)
        uploads.advance(intake=intake)
        decision = uploads.Decision([me], "", timezone.now())
        uploads.confirm(intake=intake, decisions={intake.files.get(): decision})
        uploads.advance(intake=intake)
    assert [one.name for one in Submission.objects.get().attachments.all()] == ["why.docx"]


def test_the_preview_names_each_table_that_is_not_used(single):
    single.enrol("student1", full_name="Student One")
    book = Workbook()
    book.active.title = "Pump"
    for page, rows in ((book.active, 2), (book.create_sheet("Valve"), 1)):
        page.append(["Failure mode", "Effect", "Cause", "Severity", "Occurrence", "Detection"])
        for number in range(rows):
            page.append(
                [f"{page.title} leaks", "The floor is wet", f"Seal {number} wears", 5, 4, 3]
            )
    book.create_sheet("Costs").append(["Seal", 12])
    book.save(content := io.BytesIO())
    files = {"two.xlsx": content.getvalue(), "draft.csv": b"Failure mode,Effect,Cause\nA,B,C\n"}
    folder = "Student One_1_assignsubmission_file"
    upload(single, {"all.zip": zipped({f"{folder}/{name}": one for name, one in files.items()})})
    page = run_steps(single).text
    assert "Not read: Valve, Costs" in page
    assert "draft.csv: is only attached, and its table is not used" in page


@pytest.mark.parametrize(
    ("ending", "points", "said", "own_counts"),
    [
        ("csv", "", "This file will count instead", False),
        ("csv", "3", "it counts until you choose this one", True),
        ("pdf", "", "This file is attached to it", True),
    ],
)
def test_the_preview_says_what_becomes_of_an_earlier_hand_in(
    single, ending, points, said, own_counts
):
    entry = single.enrol("student1", full_name="Student One")
    files = {f"Student One.{ending}": sample("plain.csv") if ending == "csv" else b"%PDF-1.7"}
    upload(single, files)
    assert "already has a hand-in" not in run_steps(single).text
    single.review(own := single.hand_in(entry), "points", points)
    page = run_steps(single).text
    assert said in page and "Student One already has a hand-in" in page
    assert "· already has a hand-in</option>" in page
    accept(single)
    assert (single.standing(entry).counting.submission == own) == own_counts
