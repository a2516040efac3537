"""Worksheets and zips laid out as Moodle 5.0 writes them."""

from datetime import UTC, datetime

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from classroom import courses
from classroom.moodle.submission_times import moment_in
from classroom.submissions.no_hand_in import give_points
from tests.classroom.scene import Scene
from tests.classroom.submissions.test_uploads import run_steps, upload
from tests.worksheets.imports.making import sample, zipped

TIMES = '"Last modified (submission)","Last modified (grade)"'
ENGLISH = f'Identifier,"Full name",Status,Grade,"Maximum grade","Grade can be changed",{TIMES}'
SERBIAN = "Идентификатор,Пуно име,Статус,Оцена,Максимум,Може се мењати,Предато,Оцењено"
WHEN = '"Thursday, 24 December 2026, 3:10 PM"'


@pytest.fixture
def scene(db):
    scene = Scene(team_size=1)
    scene.entries = [
        scene.enrol(f"s{n}", full_name=f"Student {n}") for n in ("One", "Two", "Three")
    ]
    return scene


def preview(scene, *lines, **form):
    file = SimpleUploadedFile("grades.csv", "\n".join(lines).encode("utf-8-sig"))
    return scene.web.post(f"{scene.url}moodle/", {"file": file, **form}).text


@pytest.mark.parametrize(("header", "yes", "no"), [(ENGLISH, "Yes", "No"), (SERBIAN, "Да", "Не")])
def test_locked_rows_and_zeros_are_named(scene, header, yes, no):
    for entry, points in zip(scene.entries, "04", strict=False):
        give_points(assignment=scene.assignment, entry=entry, points=points, by=scene.teacher)
    lines = (
        header,
        f"Participant 1,Student One,Submitted,,100.00,{yes},-,-",
        f"Participant 2,Student Two,Submitted,7.00,100.00,{no},-,-",
    )
    page = preview(scene, *lines)
    assert "are not written: <b>Student Two</b>" in page
    assert "afterwards: <b>Student One</b>" in page
    assert "always tick the box" in page
    assert preview(scene, *lines, download="").endswith(f"0.00,100.00,{yes},-,-\n{lines[2]}")


@pytest.mark.parametrize(
    ("header", "line", "words"),
    [
        (ENGLISH.replace('"Maximum grade"', "Scale"), 'Student One,S,,"Fail   Pass"', "on a scale"),
        (SERBIAN, 'Student One,S,,"Пао   Положио"', "on a scale"),
        (ENGLISH.replace('"Full name",', ""), "S,,100.00", "hides the names"),
    ],
)
def test_a_worksheet_that_cannot_take_points_says_why(scene, header, line, words):
    assert words in preview(scene, header, f"Participant 1,{line},Yes,-,-", download="")


@pytest.mark.parametrize(
    ("text", "moment"),
    [
        ("Thursday, 24 December 2026, 3:10 PM", datetime(2026, 12, 24, 15, 10)),
        ("Monday, 3 May 2027, 12:05 AM", datetime(2027, 5, 3, 0, 5)),
        ("понедељак, 3. мај 2027, 23:59", datetime(2027, 5, 3, 23, 59)),
        ("utorak, 03. avgust 2027., 12:30 PM", datetime(2027, 8, 3, 12, 30)),
        ("31 February 2027, 10:00", None),
        ("-", None),
    ],
)
def test_moodles_times_are_read(text, moment):
    assert moment_in(text) == moment


def folders(*senders):
    return zipped({f"{one}_assignsubmission_file/a.csv": sample("plain.csv") for one in senders})


def seats_by_sender(page):
    return {
        line["file"].sender: list(filter(None, line["seats"])) for line in page.context["lines"]
    }


def test_a_group_is_matched_to_the_roster_and_is_never_a_new_student(scene):
    for entry, group in zip(scene.entries, ("Crveni tim", "Lab 1, Crveni tim"), strict=False):
        courses.set_group(entry=entry, group=group)
    upload(scene, {"all.zip": folders("Црвени тим_7", "Alfa_8", "Participant_9", "Учесник_3")})
    page = run_steps(scene)
    team = [str(one.pk) for one in scene.entries[:2]]
    assert seats_by_sender(page) == {
        "Црвени тим": team,
        "Alfa": [],
        "Participant": [],
        "Учесник": [],
    }
    assert "New, with no account" not in page.text


@pytest.mark.parametrize("with_the_zip", [True, False])
def test_the_worksheet_gives_each_time_and_a_groups_members(scene, with_the_zip):
    worksheet = "\n".join(
        [
            ENGLISH.replace("Status,", "Status,Group,"),
            f'Participant 7,Student One,S,,,100.00,Yes,"Friday, 1 January 2027, 9:00 AM",{WHEN}',
            f"Participant 2,Student Two,S,Alfa,,100.00,Yes,{WHEN},-",
            f"Participant 3,Student Three,S,Alfa,,100.00,Yes,{WHEN},-",
        ]
    ).encode()
    files = {"all.zip": folders("Alfa_7", "Student One_7")}
    upload(scene, files | ({"grades.csv": worksheet} if with_the_zip else {}))
    page = run_steps(scene)
    if not with_the_zip:
        form = {"times": "", "file": SimpleUploadedFile("grades.csv", worksheet)}
        page = scene.web.post(f"{scene.url}files/", form)
    form = {"confirm": "", "at": "2020-01-01T10:00"}
    for line in page.context["lines"]:
        form |= {f"students-{line['file'].pk}": line["seats"], f"at-{line['file'].pk}": line["at"]}
    scene.web.post(f"{scene.url}files/", form)
    run_steps(scene)
    assert [scene.standing(one).counting.submission.submitted_at for one in scene.entries] == [
        datetime(2027, 1, 1, 8, tzinfo=UTC),
        *[datetime(2026, 12, 24, 14, 10, tzinfo=UTC)] * 2,
    ]
