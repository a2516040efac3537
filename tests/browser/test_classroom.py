from datetime import timedelta
from decimal import Decimal
from zipfile import ZipFile

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from tests.browser.driving import (
    PHONE,
    cell,
    open_url,
    overflows,
    press,
    rpn_cells,
    serious_violations,
    type_keys,
)
from tests.classroom.scene import Scene
from tests.helpers import PASSWORD, make_user, set_first

WORKSHEET = (
    "Identifier,Full name,Email address,Status,Grade,Maximum grade,Feedback comments\n"
    "Participant 1,Student One,student1@example.org,,{},100.00,{}\n"
    "Participant 2,Student Two,student2@example.org,,{},100.00,{}\n"
)


def test_an_instructor_and_a_team_of_two_from_the_join_code_to_moodle(visit, student, tmp_path):
    teacher = visit(make_user("teacher", is_instructor=True), "/courses/")
    teacher.get_by_label("Name of the course").fill("Maintenance")
    press(teacher, "Create the course")
    code, link = (
        teacher.locator(".join-code").text_content(),
        teacher.get_by_label("Link for joining").input_value(),
    )
    press(teacher, "FMEA assignment", "link")
    teacher.get_by_label("Due on").fill(f"{timezone.localdate() - timedelta(days=1)}")
    teacher.get_by_label("Largest team").fill("2")
    press(teacher, "Save")

    second = visit(None, link)
    for label, text in {
        "Full name": "Student Two",
        "Email": "student2@example.org",
        "Username": "student2",
        "Password": PASSWORD,
    }.items():
        second.get_by_label(label).fill(text)
    press(second, "Make an account")
    expect(second.get_by_role("heading", name="Maintenance")).to_be_visible()

    first = visit(student, "/courses/")
    first.get_by_label("Enter the code").fill(code)
    press(first, "Join")
    press(first, "Sheets", "link")
    press(first, "Start")
    expect(first.get_by_text("instructors can read this sheet")).to_be_visible()
    cell(first, "Part", 1).click()
    type_keys(
        first, "Fan", "Tab", "Move air", "Tab", "It stops", "Tab", "Heat", "Tab", "Wear", "Tab"
    )
    press(first, "Share", "link")
    first.get_by_label("Username").fill("student2")
    press(first, "Invite")
    expect(first.locator("#members")).to_contain_text("Student Two")

    second.reload()
    press(second, "Open the sheet", "link")
    cell(second, "Occurrence R1", 1).click()
    type_keys(second, "7", "Tab", "8", "Tab", "5")
    expect(rpn_cells(second)).to_have_text("280 Critical")
    press(second, "Hand in", "link")
    expect(second.locator("main")).to_contain_text("1 week late")
    second.get_by_role("button", name="Hand in anyway").dblclick()
    expect(second.locator(".facts")).to_contain_text("Student One (12/2026), Student Two")

    teacher.reload()
    expect(teacher.locator("#class .state")).to_have_text(["Handed in late"] * 2)
    press(teacher, "Review the next one", "link")
    teacher.get_by_label("Comment on row 1").fill("Needs a measure")
    teacher.get_by_label("Feedback").fill("Needs a measure")
    press(teacher, "Suggested")
    expect(teacher.locator("#points")).to_have_value("1.5")
    teacher.get_by_label("Adjustment: Student Two").fill("0,5")
    teacher.locator("#points").fill("4,5")
    type_keys(teacher, "Control+Enter")
    expect(teacher.locator("#class td b").filter(has_not_text="280")).to_have_text(["3.5", "4"])
    second.reload()
    expect(second.locator(".facts")).to_contain_text("Student Two")
    expect(second.locator("main")).not_to_contain_text("Needs a measure")
    press(teacher, "Release the grades", "link")
    press(teacher, "Release")
    expect(teacher.get_by_text("Grades are released")).to_be_visible()
    second.reload()
    expect(second.locator("#grade")).to_have_text("4 / 5")

    teacher.get_by_text("Export").click()
    press(teacher, "All hand-ins as a zip")
    with teacher.expect_download() as download:
        press(teacher, "Download the zip", "link")
    assert len(ZipFile(download.value.path()).namelist()) == 2
    teacher.locator(".back a").last.click()
    teacher.get_by_text("Export").click()
    press(teacher, "Grades for Moodle", "link")
    (tmp_path / "grades.csv").write_bytes(WORKSHEET.format(*[""] * 4).encode())
    teacher.locator("#file").set_input_files(tmp_path / "grades.csv")
    press(teacher, "Preview")
    with teacher.expect_download() as download:
        press(teacher, "Download the filled worksheet")
    feedback = '"Needs a measure<br>Row 1: Needs a measure"'
    assert download.value.path().read_text() == WORKSHEET.format(
        "70.00", feedback, "80.00", feedback
    )


def test_a_review_refuses_bad_points_and_keeps_text_through_a_lost_connection(visit, student):
    scene = Scene()
    submission = scene.hand_in(scene.enrol(student))
    page = visit(scene.teacher, submission.get_absolute_url())
    type_keys(page, "p", "7", "Control+Enter")
    expect(page.locator("#refusals")).to_contain_text("Enter a number from 0 to 5")
    press(page, "Go back")
    page.context.route("**/save/", lambda route: route.abort())
    page.locator("#points").fill("2,5")
    page.get_by_label("Feedback").fill("Kept")
    expect(page.locator("#status")).to_have_text("Not saved")
    page.reload()
    page.context.unroute("**/save/")
    expect(page.locator("#status")).to_have_text("All saved")
    submission.refresh_from_db()
    assert (submission.points, submission.feedback) == (Decimal("2.5"), "Kept")


@pytest.mark.parametrize(
    "options", [{"color_scheme": "dark"}, PHONE | {"locale": "sr"}], ids=["dark", "phone"]
)
def test_the_classrooms_pages_are_accessible_and_fit_the_screen(
    visit, student, mower, editor, options
):
    scene = Scene()
    me, _mate = scene.enrol(student), scene.enrol(editor)
    scene.hand_in(me, mower)
    set_first(mower, "cause", "text", "Changed")
    hand_in, course = (
        scene.hand_in(me, mower, days_late=1).get_absolute_url(),
        scene.course.get_absolute_url(),
    )
    taught = ["/courses/", course, f"{course}roster/", scene.url, hand_in]
    taught += [scene.url + path for path in ("edit/", "insight/", f"students/{me.pk}/")]
    for user, urls in (
        (scene.teacher, taught),
        (student, ["/", scene.url, f"{scene.url}hand-in/", hand_in]),
    ):
        page = visit(user, **options)
        for url in urls:
            open_url(page, url)
            page.evaluate(
                "document.querySelectorAll('details.card').forEach(one => one.open = true)"
            )
            assert serious_violations(page) == [], url
            assert overflows(page) is False, url
