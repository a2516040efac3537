"""The editor in Chromium with 9,900 rows, against 200: opening it, and working in it."""

import shutil
import statistics

from django.conf import settings
from playwright.sync_api import Page, sync_playwright

from benchmarks.measuring import report
from benchmarks.samples import new_user, sample_sheet
from benchmarks.serving import HOST, running_server, session_of

# From the start of the navigation to the first frame after loading, by the page's own clock.
STOPWATCH = """window.painted = new Promise((done) => addEventListener("load", () =>
    requestAnimationFrame(() => setTimeout(() => done(performance.now())))));"""
# From a key's arrival, or a scroll, to the frame after it.
TIME_THE_NEXT_KEY = """() => { window.taken = new Promise((done) => addEventListener("keydown",
    function time({ key, timeStamp }) {
        if (key === "Control") return;
        removeEventListener("keydown", time, true);
        requestAnimationFrame(() => setTimeout(() => done(performance.now() - timeStamp)));
    }, true)); }"""
SCROLL_A_PAGE = """() => new Promise((done) => {
    const [scroller, start] = [document.querySelector(".scroller"), performance.now()];
    scroller.scrollBy(0, scroller.clientHeight);
    requestAnimationFrame(() => setTimeout(() => done(performance.now() - start)));
})"""
ROWS = (200, 9_900)  # a sheet holds 10,000, and rows are added


def _settle(page: Page) -> None:
    page.locator('#status[data-state="saved"]').wait_for()
    page.wait_for_timeout(60)


def _open(page: Page, url: str, rows: int) -> tuple[float, float]:
    """Until it can be typed in, and until the last row has its RPN too."""
    page.goto("about:blank")
    page.goto(url)
    painted: float = page.evaluate("window.painted")
    if page.locator("table.sheet").get_attribute("aria-rowcount") != str(rows + 3):
        raise RuntimeError("The table was not drawn.")
    page.evaluate("document.querySelector('.scroller').scrollTop = 1e8")
    page.locator(f'[aria-rowindex="{rows + 2}"] .at-rpn b').wait_for(state="attached")
    rated: float = page.evaluate("performance.now()")
    page.locator("#checklist-score:not(:empty)").wait_for()  # or it would slow the next one
    return painted, rated


def _press(page: Page, key: str) -> float:
    page.evaluate(TIME_THE_NEXT_KEY)
    page.keyboard.press(key)
    taken: float = page.evaluate("window.taken")
    return taken


def _work(page: Page) -> list[float]:
    """In the middle of the sheet: a keystroke, a new row and a page of scrolling."""
    page.evaluate("(s = document.querySelector('.scroller')).scrollTop = s.scrollHeight / 3")
    page.wait_for_timeout(200)
    page.locator("#rows .at-cause .field").nth(16).click()
    rows, keys = [], []
    for _ in range(15):
        _settle(page)
        rows.append(_press(page, "Control+Enter"))
        _settle(page)
        keys += [_press(page, letter) for letter in "wear"]
    _settle(page)
    pages = [page.evaluate(SCROLL_A_PAGE) for _ in range(7)]
    return [statistics.median(times) for times in (keys, rows, pages)]


def run() -> None:
    user = new_user()
    sheets = [sample_sheet(rows, user) for rows in ROWS]
    session = session_of(user)
    with running_server() as server, sync_playwright() as playwright:
        site = f"http://{HOST}:{server.port}"
        names = ("chromium-headless-shell", "chromium", "google-chrome")
        path = next(filter(None, map(shutil.which, names)), None)
        browser = playwright.chromium.launch(executable_path=path, args=["--disable-gpu"])
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.context.add_cookies(
            [{"name": settings.SESSION_COOKIE_NAME, "value": session, "url": site}]
        )
        page.add_init_script(STOPWATCH)
        urls = [f"{site}/sheets/{sheet.pk}/" for sheet in sheets]
        opened = [[_open(page, *one) for one in zip(urls, ROWS, strict=True)] for _ in range(7)]
        worked = []
        for url in urls:
            page.goto(url)
            page.locator("#checklist-score:not(:empty)").wait_for()
            worked.append(_work(page))
    small, large = (statistics.median(times[at][0] for times in opened) for at in (0, 1))
    report("opening 9,900 rows / 200", large, small, 3)
    rated = statistics.median(times[1][1] for times in opened)
    print(f"  the last of its RPNs arrives {rated:.0f} ms after the start")
    names = ("a keystroke", "adding a row", "scrolling a page")
    for name, few, many in zip(names, *worked, strict=True):
        report(f"{name} in 9,900 rows / in 200", many, few, 1.5)
