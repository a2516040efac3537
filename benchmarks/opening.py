"""Opening the editor in Chromium, against the same table as a static file."""

import shutil
import statistics
from pathlib import Path

from django.conf import settings
from playwright.sync_api import Page, sync_playwright

from benchmarks.measuring import report
from benchmarks.samples import new_user, sample_sheet
from benchmarks.serving import HOST, running_server, session_of

# From the start of the navigation to the first frame after loading, by the page's own clock.
STOPWATCH = """window.painted = new Promise((done) => addEventListener("load", () =>
    requestAnimationFrame(() => setTimeout(() => done(performance.now())))));"""
AS_STATIC_FILE = """() => {
    const css = [...document.styleSheets].flatMap((one) => [...one.cssRules]).map((r) => r.cssText);
    const table = document.querySelector("#sheet table").cloneNode(true);
    for (const svg of table.querySelectorAll("svg")) svg.remove();
    for (const field of table.querySelectorAll(".field")) field.removeAttribute("contenteditable");
    return `<!DOCTYPE html><meta charset="utf-8"><style>${css.join("")}</style>${table.outerHTML}`;
}"""


def _open(page: Page, url: str, rows: int) -> float:
    page.goto("about:blank")
    page.goto(url)
    painted: float = page.evaluate("window.painted")
    if page.locator("#rows .at-rpn").count() != rows:
        raise RuntimeError("The table was not drawn.")
    return painted


def run() -> None:
    user = new_user()
    small, large = sample_sheet(200, user), sample_sheet(2_000, user)
    session = session_of(user)
    static = Path(settings.DATA_DIR, "table.html")
    with running_server() as server, sync_playwright() as playwright:
        site = f"http://{HOST}:{server.port}"
        path = shutil.which("chromium") or shutil.which("google-chrome")
        browser = playwright.chromium.launch(executable_path=path, args=["--disable-gpu"])
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.context.add_cookies(
            [{"name": settings.SESSION_COOKIE_NAME, "value": session, "url": site}]
        )
        page.add_init_script(STOPWATCH)
        urls = [f"{site}/sheets/{sheet.pk}/" for sheet in (small, large)]
        page.goto(urls[0])
        static.write_text(page.evaluate(AS_STATIC_FILE), encoding="utf-8")
        times = [(_open(page, urls[0], 200), _open(page, static.as_uri(), 200)) for _ in range(9)]
        ours, theirs = (statistics.median(column) for column in zip(*times, strict=True))
        slow = statistics.median(_open(page, urls[1], 2_000) for _ in range(3))
    report("the editor with 200 rows / a static table", ours, theirs, 3)
    report("the editor with 2,000 rows / with 200", slow, ours, 10)
