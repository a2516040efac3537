import pytest
from playwright.sync_api import expect

from reliability.examples import examples
from reliability.storage import create_diagram, load_diagram
from tests.browser.driving import (
    PHONE,
    expect_status,
    overflows,
    press,
    saved,
    serious_violations,
    type_keys,
)
from tests.reliability.formats.test_files import open_psa, refs
from tests.reliability.working.test_solving import diagram_of


def block(page, name):
    return page.locator(f'#picture [data-name="{name}"]')


def expect_text(page, text):
    expect(page.get_by_label("As text")).to_have_value(text)


@pytest.fixture
def five(student):
    return create_diagram(diagram=examples()["five"], owner=student)


def test_a_student_clicks_the_courses_diagram_together_and_finds_an_unknown(visit, student):
    page = visit(student, "/diagrams/")
    press(page, "New diagram")
    saved(page)
    press(page, "Add in parallel")
    block(page, "R2").wait_for()
    block(page, "R1").click()
    press(page, "Add in series")
    press(page, "Add in parallel")
    block(page, "R4").wait_for()
    block(page, "R2").click()
    press(page, "Add in series")
    expect_text(page, "(R1 - (R3 | R4)) | (R2 - R5)")
    page.get_by_label("Value: R1").click()
    type_keys(page, "0.95", "Enter", "0,93", "Enter", "80")
    expect(page.locator("#results")).to_contain_text(
        "R3: 80 is not between 0 and 1. Did you mean 80%?"
    )
    type_keys(page, "%", "Enter", "0.85", "Enter", "0.88")
    expect(page.locator("#answer")).to_contain_text("R = 0.9857 = 98.57%")
    expect(page.locator(".working li").first).to_have_text(
        "R34 = 1 − (1 − R3)(1 − R4) = 1 − 0.2 · 0.15 = 0.97"
    )

    press(page, "Step through it")
    expect(page.locator("#results [data-name]")).to_have_count(5)
    press(page, "Next step")
    expect(page.locator("#results [data-name]")).to_have_text(
        ["R10.95", "R340.97", "R20.93", "R50.88"]
    )
    press(page, "Fault tree")
    expect(page.locator("#results circle")).to_have_count(5)
    press(page, "R134 fails, OR, 0.0785")
    expect(page.locator("#results circle")).to_have_count(2)

    page.get_by_label("Given as: R2").select_option("unknown")
    page.get_by_label("The system’s reliability").fill("0,9857444")
    page.get_by_label("Time, in hours").fill("1000")
    saved(page)
    page.reload()
    expect(page.locator("#answer dd")).to_contain_text(["R2 = 0.93", "λ = 7.257e-5"])
    expect(page.locator(".working li").last).to_have_text("R2 = R25 / R5 = 0.8184 / 0.88 = 0.93")


def test_the_keyboard_the_text_form_and_undo(visit, student, five):
    page = visit(student, five.get_absolute_url())
    page.get_by_label("As text").fill("R1 - (R2")
    expect(page.locator("#refusals")).to_contain_text("At character 9")
    page.get_by_label("As text").fill("R1-R2")
    saved(page)
    block(page, "R1").click()
    type_keys(page, "ArrowRight", "k")
    expect_text(page, "R1 - 2/(R2, R3, R4)")
    type_keys(page, "Shift+ArrowLeft")
    expect_text(page, "2/(R2, R3, R4) - R1")
    type_keys(page, "ArrowDown", "Delete")
    expect_text(page, "2/(R3, R4) - R1")
    page.get_by_label("Repeat a component here").select_option("R1")
    expect_text(page, "2/(R1, R4) - R1")
    type_keys(page, *["Control+z"] * 6, "Control+y", "Control+z")
    expect_text(page, "(R1 - (R3 | R4)) | (R2 - R5)")
    saved(page)
    assert load_diagram(five) == examples()["five"]


def test_another_tabs_change_is_not_overwritten_and_text_survives_a_lost_connection(
    visit, student, five
):
    first, second = (visit(student, five.get_absolute_url()) for _ in range(2))
    first.get_by_label("Value: R1").fill("0.1")
    expect(block(first, "R1")).to_contain_text("0.1")
    second.context.route("**/change/", lambda route: route.abort())
    second.get_by_label("Value: R1").fill("0.2")
    expect_status(second, "offline")
    second.reload()
    second.context.unroute("**/change/")
    expect(second.locator("#refusals")).to_contain_text("It now says: 0.1")
    assert load_diagram(five).components["R1"].value == "0.1"
    press(second, "Keep mine")
    saved(second)
    assert load_diagram(five).components["R1"].value == "0.2"


@pytest.mark.parametrize(
    "options", [{"color_scheme": "dark"}, PHONE | {"locale": "sr"}], ids=["dark", "phone"]
)
def test_every_tab_is_accessible_and_fits_the_screen(visit, student, options):
    page = visit(
        student,
        create_diagram(diagram=examples()["rates"], owner=student).get_absolute_url(),
        **options,
    )
    block(page, "C").click()
    page.locator("[data-action=parallel]").click()
    page.locator("[data-field=value][data-component=R1]").fill("0.5")
    for tab, shown in {
        "tree": "[data-fold]",
        "cut_sets": ".list",
        "importance": "table",
        "working": ".working",
    }.items():
        page.locator(f"[data-tab={tab}]").click()
        expect(page.locator(f"#results {shown}").first).to_be_visible()
        assert serious_violations(page) == [], tab
        assert overflows(page) is False, tab


@pytest.mark.parametrize("language", ["en", "sr", "sr-Latn"])
def test_a_phone_has_two_rows_of_tools_and_keeps_the_result_in_sight(visit, student, language):
    diagram = diagram_of(" - ".join(f"R{number}" for number in range(1, 31)))
    url = create_diagram(diagram=diagram, owner=student).get_absolute_url()
    page = visit(student, url, **PHONE, locale=language)
    result = page.locator("#short-result")
    expect(result).to_contain_text("R = ")
    tools = page.locator("#tools :is(button, select):visible").all()
    assert len({round(tool.bounding_box()["y"]) for tool in tools}) == 2
    page.locator("[data-field=value][data-component=R15]").fill("0")
    expect(result).to_contain_text("R = 0 = 0%")
    expect(result).to_be_in_viewport()
    expect(page.locator("#answer")).not_to_be_in_viewport()
    result.click()
    expect(page.locator("#answer")).to_be_in_viewport()


def test_a_chosen_file_opens_at_once_and_asks_for_its_top_gate(visit, student, tmp_path):
    (path := tmp_path / "plant.xml").write_bytes(open_psa({"x": refs("a"), "y": refs("b")}))
    page = visit(student, "/diagrams/")
    with page.expect_file_chooser() as chooser:
        page.get_by_text("Open a file").click()
    chooser.value.set_files(path)
    page.get_by_label("Top gate").select_option("y")
    assert serious_violations(page) == []
    press(page, "Open")
    expect(page.locator("#answer")).to_contain_text("F = 0.25")
