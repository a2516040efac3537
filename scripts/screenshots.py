"""Take the manual's screenshots, in docs/images, from a throwaway demo site.

Usage: .venv/bin/python scripts/screenshots.py

It needs Chromium or Chrome on PATH, and Playwright, which `scripts/test` installs. It follows the
manual's steps through the pages, so it fails if a button that it clicks has been renamed.
"""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from playwright.sync_api import (
    Browser,
    FilePayload,
    FloatRect,
    Locator,
    Page,
    expect,
    sync_playwright,
)

ROOT = Path(__file__).resolve().parent.parent
IMAGES = ROOT / "docs" / "images"
PICTURES = (
    "assignment",
    "assignment-form",
    "checklist",
    "class-table",
    "coach",
    "comments",
    "course",
    "diagram-editor",
    "editor",
    "hand-in",
    "history",
    "import-preview",
    "library",
    "moodle",
    "overview",
    "practice",
    "projector",
    "review",
    "row-panel",
    "sharing",
    "start-page",
    "story",
    "upload-hand-ins",
)

CHROMIUM_NAMES = (
    "chromium-headless-shell",
    "chromium",
    "chromium-browser",
    "google-chrome",
    "chrome",
    "msedge",
)
CHROMIUM_FLAGS = (
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-lcd-text",  # coloured fringes on text make a PNG much larger
)
EDITOR_WIDTH = 1366
PAGE_WIDTH = 1000
MARGIN = 14
START_TIMEOUT_SECONDS = 120

# The second RPN is wrong on purpose, so that the preview has a warning to show.
SPREADSHEET = """\
Part,Function,Failure mode,Effect,Cause,Occurrence,Severity,Detection,RPN
Brake cable,Pull the brake,It snaps,The bicycle cannot stop,Rust,3,9,5,135
,,,,Frayed at the lever,4,9,3,98
Brake pad,Grip the rim,It slips,A longer stop,A wet rim,6,5,2,60
"""
MOODLE_WORKSHEET = """\
Identifier,Full name,Email address,Status,Grade,Maximum grade,Feedback comments
Participant 1,student1,student1@example.org,,,100.00,
Participant 5,student5,student5@example.org,,,100.00,
Participant 6,student6,student6@example.org,,,100.00,
"""


def main() -> None:
    chromium = next(filter(None, map(shutil.which, CHROMIUM_NAMES)), None)
    if chromium is None:
        sys.exit("Chromium or Chrome must be on PATH.")
    IMAGES.mkdir(exist_ok=True)
    expect.set_options(timeout=30_000)
    with demo_site() as url, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=CHROMIUM_FLAGS)
        student = log_in(browser, url, "student1")
        tour_example_sheet(student)
        tour_assignment(student)
        tour_diagrams(student)
        instructor = log_in(browser, url, "instructor")
        tour_course(instructor)
        tour_grading(instructor)
        tour_lesson(student, instructor)


def tour_lesson(student: Page, instructor: Page) -> None:
    for page in (student, instructor):
        resize(page, EDITOR_WIDTH, 700)
        page.goto("/")
        follow(page, "Lesson: the lawn mower")
    phrases = {"Part": "mower drive", "Function": "carry power", "Failure mode": "lubrication"}
    for heading, phrase in phrases.items():
        press(student, phrase)
        cell(student, heading, 1).click()
    press(student, "Check")
    expect(student.locator("[data-wrong]")).to_be_visible()
    capture(student, "story", width=EDITOR_WIDTH, until=student.locator("#marks"))
    follow(instructor, "Projector")
    capture_window(instructor, "projector")


def tour_example_sheet(page: Page) -> None:
    capture(page, "start-page", until=page.get_by_role("listitem").filter(has_text="Cash machine"))

    follow(page, "Electric kettle")
    resize(page, EDITOR_WIDTH, 600)
    cell(page, "Detection R3", 1).click()
    capture_window(page, "editor")

    resize(page, EDITOR_WIDTH, 800)
    cell(page, "Failure cause", 1).click()
    page.keyboard.press("Control+Comma")
    save(page, "row-panel", {"x": 852, "y": 130, "width": EDITOR_WIDTH - 852, "height": 670})

    follow(page, "Overview")
    capture(page, "overview", until=section(page, "Pareto chart"))


def tour_assignment(page: Page) -> None:
    """Import a file for the demo's assignment, work on it, and hand it in."""
    page.goto("/")
    follow(page, "Use my own sheet")
    capture(page, "assignment")

    page.get_by_label("Import a spreadsheet").set_input_files(csv_file("Bicycle brake.csv"))
    expect(page.get_by_role("button", name="Make the sheet")).to_be_visible()
    capture(page, "import-preview", width=EDITOR_WIDTH)
    press(page, "Make the sheet")
    press(page, "Use this sheet")
    follow(page, "Open the sheet")

    resize(page, EDITOR_WIDTH, 455)
    cell(page, "Proposed measure", 1).fill("Use a stainless cable")
    cell(page, "Failure cause", 3).fill("A wet or oily rim")
    cell(page, "Failure cause", 2).click()
    page.keyboard.press("Control+Period")
    page.get_by_role("menuitem", name="Comment on the row").click()
    page.get_by_label("On row 2").fill("Would we really notice this in time?")
    press(page, "Send")
    expect(page.get_by_role("button", name="Resolve")).to_be_visible()
    capture_window(page, "comments")

    resize(page, EDITOR_WIDTH, 560)
    press(page, "Checklist")
    expect(side_panel(page).get_by_role("listitem").first).to_be_visible()
    capture_window(page, "checklist")

    press(page, "Checklist")
    cause = page.get_by_role("textbox", name="Failure cause, row 3")
    cause.fill("Human error")
    cause.press("Tab")
    expect(cause).to_have_attribute("data-mark", "")
    cause.focus()
    capture_window(page, "coach")
    cause.press("Control+z")

    page.get_by_role("textbox", name="Function, row 1").hover()
    press(page, "What else could fail?")
    expect(side_panel(page).get_by_role("heading", level=3).first).to_be_visible()
    capture_window(page, "library")

    follow(page, "History")
    capture(page, "history")

    follow(page, "Share")
    page.get_by_label("Username").fill("student2")
    press(page, "Invite")
    press(page, "Make a link")
    capture(page, "sharing")

    follow(page, "Hand in…")
    capture(page, "hand-in")
    press(page, "Hand in anyway")


def tour_diagrams(page: Page) -> None:
    page.goto("/diagrams/")
    follow(page, "Motor, valve and two pumps")
    capture(page, "diagram-editor", width=1200)

    page.goto("/practice/easy/1/")
    page.get_by_label("Reliability of R4").fill("0.6988")
    page.get_by_label("Gate: The system fails").select_option("and")
    for gate, components in {"G1": ("R1", "R2"), "G2": ("R3", "R4")}.items():
        press(page, "Add a gate under The system fails")
        for component in components:
            press(page, f"Add {component} under {gate}")
    expect(page.get_by_role("group", name="Fault tree")).to_contain_text("R4")
    capture(page, "practice", width=1200)


def tour_course(page: Page) -> None:
    follow(page, "Courses")
    follow(page, "Maintenance engineering")
    capture(page, "course")

    follow(page, "FMEA assignment")
    capture(page, "assignment-form")
    page.go_back()


def tour_grading(page: Page) -> None:
    follow(page, "FMEA of an everyday product")
    class_table = page.url
    capture(page, "class-table", width=1200)

    follow(page, "student8")
    for key in ("5", "r", "1", "s"):
        page.keyboard.press(key)
    expect(page.locator(".given")).to_be_visible()
    expect(page.locator("#status")).to_have_text("All saved")
    resize(page, EDITOR_WIDTH, 760)
    capture_window(page, "review")

    page.goto(class_table)
    page.get_by_text("Export", exact=True).click()
    follow(page, "Grades for Moodle")
    worksheet = csv_file("grades.csv", MOODLE_WORKSHEET)
    page.get_by_role("main").get_by_role("button").first.set_input_files(worksheet)
    press(page, "Preview")
    expect(page.get_by_role("button", name="Download the filled worksheet")).to_be_visible()
    capture(page, "moodle")

    page.goto(class_table)
    follow(page, "Upload hand-ins")
    files = [csv_file("FMEA 2-2026.csv"), csv_file("brake.csv", SPREADSHEET.replace(",98", ",108"))]
    page.get_by_label("Choose files").set_input_files(files)
    expect(page.get_by_role("button", name="Make the hand-ins")).to_be_visible()
    capture(page, "upload-hand-ins", width=1200)


def log_in(browser: Browser, url: str, username: str) -> Page:
    page = browser.new_page(base_url=url, locale="en-US", reduced_motion="reduce")
    page.goto("/")
    press(page, username)
    return page


def press(page: Page, name: str) -> None:
    page.get_by_role("button", name=name).first.click()
    page.wait_for_load_state()


def follow(page: Page, name: str) -> None:
    # Some links wait for unsaved changes, so the click can return before the page changes.
    with page.expect_event("load"):
        page.get_by_role("link", name=name, exact=True).first.click()


def cell(page: Page, column: str, row: int) -> Locator:
    return page.get_by_role("textbox", name=f"{column}, row {row}", exact=True)


def side_panel(page: Page) -> Locator:
    return page.get_by_role("complementary", name="Side panel")


def section(page: Page, heading: str) -> Locator:
    return page.get_by_role("heading", name=heading).locator("..")


def csv_file(name: str, text: str = SPREADSHEET) -> FilePayload:
    return {"name": name, "mimeType": "text/csv", "buffer": text.encode()}


def resize(page: Page, width: int, height: int) -> None:
    page.set_viewport_size({"width": width, "height": height})


def capture(page: Page, name: str, width: int = PAGE_WIDTH, until: Locator | None = None) -> None:
    """Save the page without the site's header, down to the end of its content or of `until`."""
    resize(page, width, 1600)  # tall enough that a sticky footer covers nothing
    content = page.get_by_role("main")
    header = page.get_by_role("banner").bounding_box()
    last = (until or content.locator("> :visible").last).bounding_box()
    if header is None or last is None:
        sys.exit(f"There is nothing to capture for {name}.")
    top, bottom = header["height"], last["y"] + last["height"] + MARGIN
    save(page, name, {"x": 0, "y": top, "width": width, "height": bottom - top})


def capture_window(page: Page, name: str) -> None:
    """Save the window, for a page that fills whatever size it is given."""
    save(page, name, area=None)


def save(page: Page, name: str, area: FloatRect | None) -> None:
    if name not in PICTURES:
        sys.exit(f"Add {name} to PICTURES.")
    page.mouse.move(0, 0)
    page.wait_for_timeout(1000)  # panels and counters refresh shortly after an edit
    picture = page.screenshot(path=IMAGES / f"{name}.png", clip=area, animations="disabled")
    print(f"{name}.png: {len(picture) // 1000} KB")


@contextmanager
def demo_site() -> Iterator[str]:
    """Serve a new demo on loopback, and yield its URL."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    environment = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith(("FMEA_", "DJANGO_", "DATABASE_"))
    }
    with tempfile.TemporaryDirectory() as folder, Path(folder, "server.log").open("w+") as log:
        server = subprocess.Popen(
            [sys.executable, "-m", "fmea_site", "serve", "--demo", "--port", str(port)],
            cwd=ROOT,
            env={**environment, "FMEA_DATA_DIR": folder},
            stdout=log,
            stderr=log,
        )
        try:
            url = f"http://127.0.0.1:{port}"
            if not wait_until_healthy(server, url):
                log.seek(0)
                sys.exit(f"The demo did not start.\n{log.read()}")
            yield url
        finally:
            server.terminate()
            server.wait()


def wait_until_healthy(server: subprocess.Popen[bytes], url: str) -> bool:
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    deadline = time.monotonic() + START_TIMEOUT_SECONDS
    while server.poll() is None and time.monotonic() < deadline:
        with suppress(OSError), opener.open(f"{url}/health/", timeout=5):
            return True
        time.sleep(0.2)
    return False


if __name__ == "__main__":
    main()
