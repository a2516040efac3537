import pytest
from playwright.sync_api import expect

from tests.browser.driving import PHONE, overflows, press, saved, serious_violations, wait_until
from tests.browser.test_diagrams import block, expect_text


def test_a_student_adds_a_spare_then_wear_out_and_then_repair(visit, student):
    page = visit(student, "/diagrams/")
    press(page, "New diagram")
    saved(page)
    press(page, "Add standby")
    expect_text(page, "standby(R1, R2)")
    for name in ("R1", "R2"):
        page.get_by_label(f"Value: {name}").fill("0.001")
    page.get_by_label("Time, in hours", exact=True).fill("1000")
    page.get_by_label("Switch").fill("0,9")
    expect_text(page, "standby(R1, R2, switch=0.9)")
    expect(page.locator("#answer")).to_contain_text("R = 0.699")

    page.get_by_label("Given as: R2").select_option("weibull")
    page.get_by_label("Value: R2").fill("1000")
    page.get_by_label("Shape β: R2").fill("0")
    expect(page.get_by_label("Shape β: R2")).to_have_attribute("aria-invalid", "true")
    page.get_by_label("Shape β: R2").fill("0.5")
    press(page, "Lifetime")
    expect(page.locator("#results")).to_contain_text("MTTF = 2800")
    assert serious_violations(page) == []
    page.set_viewport_size(PHONE["viewport"])
    assert not overflows(page)
    assert page.locator(".plot").evaluate("plot => plot.scrollWidth <= plot.clientWidth")

    block(page, "R2").click()
    page.keyboard.press("Delete")
    page.get_by_label("(MTTR): R1").fill("250")
    expect(page.locator("#answer")).to_contain_text("A = 0.8")


@pytest.mark.parametrize(
    ("tool", "label", "typed", "text"),
    [
        ("Add standby", "Switch’s reliability", "0.90", "standby(R1, R2, switch=0.9)"),
        ("Make k of n", "k", "3 ", "3/(R1, R2, R3)"),
    ],
)
def test_a_late_answer_leaves_a_groups_number_as_it_is_typed(
    visit, student, tool, label, typed, text
):
    page = visit(student, "/diagrams/")
    press(page, "New diagram")
    saved(page)
    press(page, tool)
    block(page, "R2").wait_for()
    held = []
    page.route("**/change/", lambda route: held.append(route), times=1)
    page.get_by_label("Value: R1").fill("0.5")
    page.get_by_role("textbox", name=label, exact=True).fill(typed)
    wait_until(page, lambda: held)
    held[0].continue_()
    saved(page)
    page.keyboard.press("Enter")
    expect_text(page, text)
