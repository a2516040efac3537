"""Grading on one screen, by keys, and with two graders at once."""

from decimal import Decimal

import pytest
from playwright.sync_api import expect

from classroom import assignments
from classroom.models import Submission
from fmea_site.demo.hand_ins import sheet_about
from tests.browser.driving import saved, serious_violations, wait_until
from tests.classroom.scene import Scene
from tests.helpers import make_user
from worksheets.sheets import create_sheet


@pytest.fixture
def scene(live_server):
    return Scene()


def hand_in(scene, name, product="Bicycle brake"):
    entry = scene.enrol(name)
    return scene.hand_in(
        entry, create_sheet(document=sheet_about(product, "Short."), owner=entry.user)
    )


def keys(page, *names):
    for name in names:
        page.keyboard.press(name)


def test_a_hand_in_is_graded_in_six_keys_with_every_control_in_view(visit, scene):
    first, second = hand_in(scene, "first"), hand_in(scene, "second")
    for text in ("Good", "Say why", "Check the severity"):
        scene.course.remarks.create(text=text, points=Decimal("-0.5") * (text != "Good"))
    page = visit(scene.teacher, f"{scene.url}next/")
    saved(page)
    controls = page.locator("#flags, #grading select, [data-give], #feedback, #points, #next")
    assert controls.count() == 12
    for control in controls.all():
        expect(control).to_be_in_viewport(ratio=1)
    table = page.locator(".review-work .scrolls").first
    assert table.evaluate("(one) => one.scrollWidth <= one.clientWidth")
    assert serious_violations(page) == []
    keys(page, "1", "5", "r", "4", "s", "n")
    page.wait_for_url(f"**{second.get_absolute_url()}")
    first.refresh_from_db()
    assert (first.points, first.scores) == (Decimal("2.5"), {"structure": "0.5", "sense": "1"})
    assert [str(one) for one in first.given_remarks.all()] == ["Row 4: Say why"]


def test_a_new_remark_a_coachs_question_and_typed_points_by_keyboard(visit, scene):
    submission = hand_in(scene, "first", "Desk fan")
    page = visit(scene.teacher, submission.get_absolute_url())
    question = page.locator("#row-2 [data-question]").first.inner_text()
    page.get_by_label("A new remark").fill("Too few parts")
    keys(page, "Tab", "-", "1", "Enter")
    expect(page.locator("[data-give]")).to_contain_text("Too few parts")
    keys(page, "5", "a", "ArrowDown", "ArrowDown", "c")
    expect(page.locator(".given")).to_contain_text("The whole hand-in")
    saved(page)
    submission.refresh_from_db()
    expect(page.locator("#points")).to_have_value(f"{submission.points.normalize()}")
    assert submission.row_comments == {"2": question}
    keys(page, "p", "4", "Escape", "1")
    saved(page)
    assert Submission.objects.get().points == 4


def test_two_graders_are_never_given_the_same_hand_in(visit, scene):
    everything = {hand_in(scene, f"student{number}").get_absolute_url() for number in range(7)}
    scene.course.instructors.add(assistant := make_user("assistant", is_instructor=True))
    pages = [visit(user, f"{scene.url}next/") for user in (scene.teacher, assistant)]
    given = []
    while busy := [page for page in pages if "/hand-ins/" in page.url]:
        before = [page.url for page in busy]
        given += [url[url.index("/hand-ins/") :] for url in before]
        for page in busy:
            saved(page)
        for page in busy:
            keys(page, "5", "n")
        for page, url in zip(busy, before, strict=True):
            wait_until(page, lambda page=page, url=url: page.url != url)
    assert sorted(given) == sorted(everything)
    assert not Submission.objects.filter(points=None).exists()


def test_the_class_table_updates_by_itself_and_keeps_the_search(visit, scene):
    submission = hand_in(scene, "first")
    scene.enrol("second")
    page = visit(scene.teacher)
    page.clock.install()
    page.goto(scene.url)
    page.get_by_role("searchbox").fill("fir")
    expect(page.locator("#class tbody tr")).to_have_count(1)
    scene.review(submission, "points", "3")
    page.clock.fast_forward(11_000)
    expect(page.locator('#class [data-heading="Grade"]')).to_have_text(["3"])
    expect(page.get_by_role("searchbox")).to_be_focused()


def test_points_typed_while_a_criterion_is_on_its_way_are_no_conflict(visit, scene):
    page, held = visit(scene.teacher, hand_in(scene, "first").get_absolute_url()), []
    saved(page)
    page.route("**/save/", lambda route: held.append(route), times=1)
    keys(page, "5", "p", "4")
    wait_until(page, lambda: held)
    held.pop().continue_()
    keys(page, "n")
    page.wait_for_url(f"**{scene.url}")
    assert Submission.objects.get().points == 4


def test_the_gradebook_fits_a_phone_and_leads_to_work_that_waits(visit, scene):
    submission = hand_in(scene, "first")
    scene.course.roster.update(group="Lab 1")
    for title in ("Maintainability", "Availability"):
        assignments.create_assignment(course=scene.course, title=title, due=scene.assignment.due)
    page = visit(scene.teacher, scene.course.get_absolute_url())
    page.set_viewport_size({"width": 390, "height": 844})
    page.get_by_role("link", name="Gradebook").click()
    expect(page.locator("#gradebook td")).to_have_text(["Lab 1", "To grade", "", "", "–"])
    page.wait_for_load_state()
    expect(page.locator("#gradebook td").last).to_be_in_viewport(ratio=0.9)
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert serious_violations(page) == []
    page.get_by_role("link", name="To grade").click()
    page.wait_for_url(f"**{submission.get_absolute_url()}")


def test_a_remarks_points_need_a_sign(visit, scene):
    page = visit(scene.teacher, hand_in(scene, "first").get_absolute_url())
    saved(page)
    page.get_by_label("A new remark").fill("Too vague")
    expect(page.get_by_text("−0.5 takes points away")).to_be_visible()
    worth = page.get_by_label("Points of the remark")
    worth.fill("0,5")
    worth.press("Enter")
    expect(page.locator("#share-remark input:invalid")).to_have_value("0,5")
    worth.fill("-0,5")
    worth.press("Enter")
    expect(page.locator("[data-give] b")).to_have_text(["−0.5"])


def test_on_a_phone_a_review_starts_with_its_flags_and_a_way_to_the_rubric(visit, scene):
    page = visit(scene.teacher, scene.hand_in(scene.enrol("first")).get_absolute_url())
    jump = page.get_by_role("link", name="Go to grading")
    expect(jump).to_be_hidden()
    page.set_viewport_size({"width": 390, "height": 844})
    expect(page.get_by_role("link", name="built-in example").first).to_be_in_viewport()
    expect(jump).to_be_in_viewport()
    jump.click()
    expect(page.locator("#grading select").first).to_be_in_viewport()
