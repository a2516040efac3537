from playwright.sync_api import expect

from tests.browser.driving import rpn_cells, saved, type_keys
from tests.helpers import column, workbook
from tests.server import serving

LEFT = "ArrowLeft"


def test_a_newcomer_types_the_mower_with_the_keyboard_and_downloads_it(new_page, tmp_path):
    with serving(tmp_path, "--demo", DATABASE_URL="ignored by the demo") as server:
        page = new_page(server.url)
        page.goto("/")
        page.get_by_role("button", name="student1").click()
        page.get_by_role("button", name="New sheet").press("Enter")
        expect(page.get_by_role("textbox", name="Part, row 1")).to_be_focused()

        type_keys(page, "Mower drive", "Tab", "Carry power to the shaft", "Tab", "The shaft snaps")
        type_keys(page, "Tab", "The mower cannot do its main job", "Tab", "Overload")
        type_keys(page, "Tab", "5", "Tab", "7", "Tab", "2")
        expect(rpn_cells(page)).to_have_text(["70 Medium"])
        type_keys(page, "Enter", "A part was made wrongly", "Tab", "3", "Tab", "7", "Tab", "7")
        expect(rpn_cells(page)).to_have_text(["70 Medium", "147 High"])
        type_keys(page, "Enter", LEFT, LEFT, "The bearing slips", "Tab", "It mows poorly")
        type_keys(page, "Tab", "Poor lubrication", "Tab", "7", "Tab", "5", "Tab", "2")
        type_keys(page, "Enter", LEFT, LEFT, LEFT, "Share power", "Tab", "It will not disengage")
        type_keys(page, "Enter", "A gear breaks", "Enter", "The clutch slips")
        saved(page)

        page.reload()
        expect(rpn_cells(page)).to_have_text(["70 Medium", "147 High", "70 Medium", "", "", ""])
        with page.expect_download() as download:
            page.get_by_role("link", name="Download Excel").click()
        assert download.value.suggested_filename == "FMEA Mower drive.xlsx"
        sheet = workbook(download.value.path().read_bytes(), data_only=True).active
        assert column(sheet, "J") == [70, 147, 70, None, None, None]
        assert column(sheet, "D")[3:] == [
            "It will not disengage",
            "A gear breaks",
            "The clutch slips",
        ]

    with serving(tmp_path, "--demo") as server:  # the demo is seeded once, and keeps what is typed
        page.goto(server.url)
        expect(page.get_by_role("link", name="Untitled sheet")).to_have_count(1)
        expect(page.get_by_role("link", name="Lawn mower drive")).to_have_count(1)
