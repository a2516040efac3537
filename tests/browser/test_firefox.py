"""The main story in a second browser engine."""

import pytest
from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.ui import WebDriverWait

from tests.helpers import PASSWORD, column, program, rpns, set_first, texts, workbook
from worksheets.models import Sheet
from worksheets.storage import load_document

pytestmark = pytest.mark.slow


@pytest.fixture
def firefox(live_server, tmp_path):
    options = webdriver.FirefoxOptions()
    options.binary_location = program("firefox-esr", "firefox", package="Firefox")
    options.add_argument("-headless")
    options.set_preference("intl.accept_languages", "en")
    options.set_preference("browser.download.folderList", 2)
    options.set_preference("browser.download.dir", str(tmp_path))
    options.set_preference("browser.download.alwaysOpenPanel", False)
    service = webdriver.FirefoxService(program("geckodriver", package="geckodriver"))
    with webdriver.Firefox(options, service) as browser:
        browser.set_window_size(1366, 900)
        yield browser


class Driver:
    def __init__(self, browser):
        self.browser = browser

    def find(self, selector):
        return self.until(lambda: self.browser.find_element(By.CSS_SELECTOR, selector))

    def press(self, words):
        path = f"//*[self::a or self::button][normalize-space() = '{words}']"
        control = self.until(lambda: self.browser.find_element(By.XPATH, path))
        # Until the style sheets are in, it may move away from under the click.
        self.until(lambda: self.browser.execute_script("return document.readyState") == "complete")
        control.click()

    def type(self, *keys):
        ActionChains(self.browser, duration=0).send_keys(*keys).perform()

    def until(self, condition):
        wait = WebDriverWait(self.browser, 15, poll_frequency=0.05)
        return wait.until(lambda _browser: condition())

    def expect(self, selector, expected):
        script = """return Array.from(document.querySelectorAll(arguments[0]))
                      .map((one) => one.value ?? one.textContent)"""
        self.until(lambda: self.browser.execute_script(script, selector) == expected)

    def saved(self):
        self.find('#status[data-state="saved"]')


def test_a_student_types_a_sheet_comes_back_to_newer_work_and_downloads_it(
    firefox, live_server, student, tmp_path
):
    me, tab = Driver(firefox), Keys.TAB
    firefox.get(live_server.url)
    me.find('[name="login"]').send_keys(student.username)
    me.find('[name="password"]').send_keys(PASSWORD, Keys.ENTER)
    me.press("New sheet")
    me.find("#rows .field:focus")
    me.type("Погон", tab, "Carry power", tab, "The shaft snaps", tab, "It stops", tab, "Overload")
    me.type(tab, "5", tab, "7", tab, "2")
    me.expect("#rows .at-rpn", ["70 Medium"])
    me.type(Keys.ENTER, "A part was made wrongly", tab, "3", tab, "7", tab, "7")
    me.expect("#rows .at-rpn", ["70 Medium", "147 High"])
    sheet = Sheet.objects.get()
    assert (texts(sheet, "part"), rpns(sheet)) == (["Погон"], [70, 147])

    # Firefox refills forms, and keeps whole pages for Back.
    me.find("#explanation").send_keys("Mine.")
    me.press("Overview")
    me.until(lambda: firefox.current_url.endswith("/overview/"))
    set_first(sheet, "sheet", "explanation", "Mine.\nA teammate's.", expected="Mine.")
    firefox.back()
    me.expect("#explanation", ["Mine.\nA teammate's."])
    me.find("#explanation").send_keys(" More.")
    me.saved()
    sheet.refresh_from_db()
    assert load_document(sheet).explanation == "Mine.\nA teammate's. More."

    me.find('[aria-label="Download Excel"]').click()
    me.until(lambda: [path.suffix for path in tmp_path.iterdir()] == [".xlsx"])
    [download] = tmp_path.iterdir()
    assert column(workbook(download.read_bytes(), data_only=True).active, "J") == [70, 147]
