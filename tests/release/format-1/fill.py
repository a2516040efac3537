"""What the stored database holds. `make.py` ran this once, in the `fmea shell` of 8d2db4e."""

import json
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from itertools import count
from unittest.mock import patch
from uuid import uuid4

from allauth.account.models import EmailAddress
from allauth.socialaccount.models import SocialAccount
from django.test import Client

from classroom import assignments, bundles, courses, exercises, grading, intake, passwords, teams
from classroom.handing_in import hand_in
from classroom.moodle.downloads import Download
from fmea_site.accounts.leaving import delete_account
from fmea_site.accounts.models import User
from fmea_site.accounts.tokens import make_token
from reliability import storage as diagrams
from reliability.answers import Answer
from reliability.diagram import Component
from reliability.examples import examples
from reliability.exercises import unknown_of
from reliability.json_file import diagram_data
from reliability.solution import solve
from scales.library import copy_set
from scales.scale_set import built_in
from tests.helpers import FIVE_POINT, document_with, edit, make_user, nodes, set_first
from tests.release.stored import PASSWORD
from worksheets import commenting, presence, sharing, sheets
from worksheets.editing import apply_scales
from worksheets.examples import example
from worksheets.exports.formats import export
from worksheets.importing import keep_upload
from worksheets.steps import Add, Delete, Move, Undo

START, TICKS = datetime(2025, 3, 3, 9, tzinfo=UTC), count()
DUE, DAY = START + timedelta(days=14), timedelta(days=1)
FILES = {kind: export(example("oil", "sr-latn"), kind) for kind in ("xlsx", "csv")}


class Clock(datetime):
    """Long ago, so that every deadline has passed on whatever day the data is opened."""

    @classmethod
    def now(cls, tz=None):
        return START + next(TICKS) * timedelta(seconds=1, microseconds=1001)


def accounts():
    names = ("Student One", "Студент Два", "Student Treći", "Student Four", "Student Five")
    students = [
        make_user(f"student{number}", full_name=name, student_number=f"{number}/2025")
        for number, name in enumerate(names, start=1)
    ]
    teacher = make_user("instructor", full_name="Instructor One", is_instructor=True)
    admin = User.objects.create_superuser("admin", "admin@example.org", PASSWORD)
    # As signing up and single sign-on leave them.
    EmailAddress.objects.create(user=teacher, email=teacher.email, verified=True, primary=True)
    SocialAccount.objects.create(user=teacher, provider="sso", uid="7", extra_data={"sub": "7"})
    return students, teacher, admin


def comment(sheet, by, text, **where):
    commenting.add_comment(sheet=sheet, by=by, comment_id=(made := uuid4()), text=text, **where)
    return made


def work_on_sheets(one, two, three, leaver):
    sheet = sheets.start_from_example(key="kettle", language="en", owner=one)
    for user, role in ((two, "editor"), (three, "viewer"), (leaver, "editor")):
        sharing.share(sheet=sheet, user=user, role=role)
        sharing.make_link(sheet=sheet, role=role)
    cause, parts = nodes(sheet, "cause")[0], nodes(sheet, "part")
    measures = [
        {"text": "Fit a fuse", "rationale": "It is cheap", "efficiency": 8, "cost": 2},
        {"text": "Redesign the base", "efficiency": 9, "cost": 9, "chosen": False},
    ]
    again = {"occurrence": 2, "severity": 6, "detection": 3, "measures": measures}
    control = {"text": "Design review", "kind": "prevention"}
    edit(sheet, Add(level="round", id=uuid4(), parent=cause.id, content=again))
    edit(sheet, Add(level="control", id=uuid4(), parent=cause.id, content=control), by=two)
    set_first(sheet, "effect", "system_text", 'No tea: "100 %" <cold> \\ it\'s\nčaj, чај ☕')
    set_first(sheet, "cause", "occurrence", 9, by=leaver)
    edit(sheet, Undo(id=set_first(sheet, "mode", "text", "A slip of the pen")[0].edit_id))
    edit(sheet, Move(level="part", id=parts[-1].id, parent=sheet.pk, after="first"), by=two)
    whole = {"text": "Spare cause", "controls": [control], "rounds": [again]}
    spare = document_with(whole).parts[0].model_dump(mode="json", exclude={"id"})
    edit(sheet, Add(level="part", id=(gone := uuid4()), parent=sheet.pk, content=spare))
    edit(sheet, Delete(level="part", id=gone))
    apply_scales(sheet=sheet, scales=built_in("improved"), by=one)
    set_first(sheet, "sheet", "rpn_comment", "The heater comes first.")
    thread = comment(sheet, three, "Is this rating too high?", node_id=cause.id)
    comment(sheet, two, "Није, проверили смо.", reply_to=thread)
    commenting.resolve(sheet=sheet, by=three, comment_id=thread, resolved=True)
    commenting.mark_read(sheet=sheet, user=one, number=2)
    comment(sheet, leaver, "The lid is missing.")
    presence.report(sheet_id=sheet.pk, user=two, tab=uuid4(), cell=f"{cause.id}:text")

    serbian = sheets.start_from_example(key="mower", language="sr", owner=two)
    set_first(serbian, "sheet", "title", "Косилица, друга верзија")
    own = copy_set(scales=FIVE_POINT, owner=one).scales
    small = document_with({"text": "Worn out", "occurrence": 3, "detection": 4}, severity=5)
    small = small.model_copy(update={"scales": own, "title": "Thrown away"})
    sheets.delete_sheet(sheet=sheets.create_sheet(document=small, owner=one))
    keep_upload(name="Ulje za motor.csv", content=FILES["csv"], owner=one)

    def rated(diagram):
        tested = {"kind": "test", "value": "47", "trials": "50"}
        filled = {name: it.model_copy(update=tested) for name, it in diagram.components.items()}
        return diagram.changed(components=filled | {"Spare": Component(kind="mtbf", value="900")})

    diagrams.change_diagram(stored=diagrams.start_from_sheet(sheet=sheet, owner=one), change=rated)
    for key in ("unknown", "rates", "bridge"):
        last = diagrams.create_diagram(diagram=examples()[key], owner=two)
    diagrams.set_deleted(stored=last, deleted=True)
    return sheet


def read_files(assignment, teacher, *downloads):
    begun = intake.begin(assignment=assignment, by=teacher, downloads=downloads)
    for _file in downloads:
        intake.advance(intake=begun)
    return begun


def teach_fmea(course, teacher, entries, sheet):
    task = assignments.create_assignment(
        course=course,
        title="FMEA of a device",
        instructions="Choose a device.\nRate every cause.",
        opens=START - DAY,
        due=DUE,
        points=Decimal("12.5"),
        late_penalty=Decimal("1.25"),
        team_size=2,
        scales_json=built_in("improved").model_dump_json(),
        checklist_settings={"words": 20, "switched_off": ["rationale"]},
        rubric_data={"weights": {"ratings": 3}, "own": [["Clear wording", 2]]},
        starter_json=example("platform", "en").model_dump_json(),
    )
    first = hand_in(assignment=task, entry=entries[0], sheet=sheet, at=DUE - DAY)
    grading.set_feedback(submission=first, text="Add the lid, please.", by=teacher)
    grading.return_for_revision(submission=first, due=DUE + 2 * DAY, by=teacher)
    set_first(sheet, "sheet", "title", "Kettle, second version")
    second = hand_in(assignment=task, entry=entries[1], sheet=sheet, at=DUE + 12 * DAY)
    assignments.extend(assignment=task, to=second.team, due=DUE + 3 * DAY)
    assignments.extend(assignment=task, to=entries[2], due=DUE + 4 * DAY)
    for points in (9, "10.75"):
        grading.set_points(submission=second, points=points, by=teacher)
    grading.adjust(submission=second, entry=entries[1], points="-0.5", by=teacher)
    grading.set_feedback(submission=second, text="Much better. Одлично!", by=teacher)
    grading.comment_on_row(submission=second, row=2, text="This is an effect, not a cause.")
    grading.tick(submission=second, key="own:Clear wording", met=True)
    grading.pick(submission=second, by=teacher)
    grading.keep_remark(owner=teacher, text="Say why you chose this measure.")
    teams.start(assignment=task, entry=entries[2], language="sr-latn")

    files = read_files(task, teacher, Download("ulje.xlsx", "Student Six", "106", FILES["xlsx"]))
    decision = intake.Decision([], "Student Six", DUE + 9 * DAY)
    intake.confirm(intake=files, decisions={files.files.get(): decision})
    intake.advance(intake=files)
    from_file = task.submissions.get(team=None)
    grading.set_time(submission=from_file, at=DUE + DAY, by=teacher)
    grading.set_points(submission=from_file, points=7, by=teacher)
    # These are left halfway: files that are not recorded yet, and a zip that is not made yet.
    files = read_files(
        task,
        teacher,
        Download("ulje za motor.csv", "Student Four", "104", FILES["csv"]),
        Download("a photo.png", "Student Five", "105", b"\x89PNG\r\n\x1a\n\0"),
    )
    intake.confirm(
        intake=files, decisions={files.files.first(): intake.Decision([entries[3]], "", DUE)}
    )
    bundles.begin(assignment=task, by=teacher, language="en")
    assignments.set_released(assignment=task, released=True)


def teach_reliability(course, teacher, entries):
    task = assignments.create_assignment(
        course=course,
        kind="rbd",
        title="Find the unknown",
        due=DUE + 7 * DAY,
        whole_weeks_only=True,
        difficulty="easy",
        model_diagram=diagram_data(examples()["pumps"]),
        value_points=Decimal("3.5"),
        tolerance=Decimal("0.0125"),
    )
    right, wrong, draft = (exercises.exercise_for(assignment=task, entry=it) for it in entries[:3])
    found = solve(right.diagram).components[unknown_of(right.diagram)]
    answer = Answer(f"{found.works:.4f}", "Series first, then parallel.", right.diagram.structure)
    exercises.hand_in_answer(exercise=right, answer=answer, at=DUE)
    late = exercises.hand_in_answer(exercise=wrong, answer=Answer("0,01"), at=DUE + 17 * DAY)
    grading.set_points(submission=late, points=2, by=teacher)
    exercises.save_draft(exercise=draft, answer=Answer("0.7", "Not finished yet"))
    exercises.note_solution_seen(assignment=task, entry=entries[0])


def fill():
    students, teacher, admin = accounts()
    one, two, three, _four, leaver = students
    sheet = work_on_sheets(one, two, three, leaver)
    course = courses.create_course(by=teacher, name="Održavanje 2025", time_zone="Europe/Lisbon")
    for student in students:
        courses.join_course(course=course, user=student)
    entries = list(course.roster.order_by("pk"))
    teach_fmea(course, teacher, entries, sheet)
    teach_reliability(course, teacher, entries)

    task = assignments.create_assignment(course=course, title="Short FMEA", due=DUE + 21 * DAY)
    own = sheets.create_sheet(document=document_with({"text": "Dust gets in"}), owner=leaver)
    last = hand_in(assignment=task, entry=entries[4], sheet=own)
    grading.set_points(submission=last, points=3, by=teacher)
    bundle = bundles.begin(assignment=task, by=teacher, language="sr")
    while bundle.files.filter(content=None).exists():
        bundles.advance(bundle=bundle)
    passwords.use_link(token=passwords.give_link(entry=entries[3], by=teacher), password=PASSWORD)
    courses.set_removed(entry=entries[3], removed=True)
    delete_account(user=leaver)

    users = (one, two, three, teacher)
    tokens = {user.username: make_token(user=user, name="For scripts") for user in users}
    web = Client(HTTP_HOST="localhost")
    web.get("/api/v1/sheets/", headers={"Authorization": f"Token {tokens['student1']}"})
    web.force_login(three)
    web.post("/courses/join/", {"code": "WRONG"})
    web.force_login(admin)
    old = courses.create_course(by=teacher, name="Last year")
    form = {"name": old.name, "instructors": teacher.pk, "archived": "on"}
    web.post(f"/admin/classroom/course/{old.pk}/change/", form)
    web.logout()
    return tokens


if __name__ == "__main__":
    with patch("django.utils.timezone.datetime", Clock):
        print(json.dumps(fill()))
