"""Every page that saves by itself, with a text to type on it.

test_every_saving_page.py tries each of them, and fails if the site has one that is not here.
"""

from collections.abc import Callable
from dataclasses import dataclass

from playwright.sync_api import expect

from classroom import exercises
from classroom.models import Exercise, PracticeStory, Submission
from fmea_site.accounts.models import User
from reliability.examples import examples
from reliability.exercise.answers import Answer
from reliability.storage import create_diagram, load_diagram
from tests.browser.driving import saved
from tests.classroom.scene import Scene, story_details
from tests.helpers import set_first, texts
from worksheets.sheets import start_from_example
from worksheets.storage import load_document


@dataclass
class SavingPage:
    user: User
    url: str
    selector: str
    stored: Callable[[], str]

    def field(self, page):
        return page.locator(self.selector).first

    def type(self, page, text):
        self.field(page).click()
        page.keyboard.press("Control+a")
        page.keyboard.type(text)

    def save(self, page, text):
        self.type(page, text)
        self.field(page).blur()
        saved(page)

    def expect_shown(self, page, text):
        field = self.field(page)
        is_input = field.evaluate("(field) => 'value' in field")
        (expect(field).to_have_value if is_input else expect(field).to_have_text)(text)


def _sheet(student):
    return start_from_example(key="mower", language="en", owner=student)


def sheet_cell(student):
    sheet = _sheet(student)
    selector = "#rows .at-cause .field"
    return SavingPage(student, f"/sheets/{sheet.pk}/", selector, lambda: texts(sheet, "cause")[0])


def explanation(student):
    sheet = _sheet(student)
    set_first(sheet, "sheet", "explanation", "A paragraph")  # two new ones would simply merge

    def stored():
        sheet.refresh_from_db()
        return load_document(sheet).explanation

    return SavingPage(student, f"/sheets/{sheet.pk}/", "#explanation", stored)


def diagram(student):
    stored = create_diagram(diagram=examples()["five"], owner=student)
    url, selector = stored.get_absolute_url(), '[data-save="label:R1"]'
    return SavingPage(student, url, selector, lambda: load_diagram(stored).components["R1"].label)


def exercise(student):
    scene = Scene(kind="rbd", team_size=1)
    exercises.exercise_for(assignment=scene.assignment, entry=scene.enrol(student))
    return SavingPage(student, scene.url, "#working", lambda: Exercise.objects.get().answer.working)


def _review(scene, submission):
    url = submission.get_absolute_url()
    return SavingPage(scene.teacher, url, "#feedback", lambda: Submission.objects.get().feedback)


def review(student):
    scene = Scene()
    return _review(scene, scene.hand_in(scene.enrol(student)))


def exercise_review(student):
    scene = Scene(kind="rbd", team_size=1)
    mine = exercises.exercise_for(assignment=scene.assignment, entry=scene.enrol(student))
    return _review(scene, exercises.hand_in_answer(exercise=mine, answer=Answer("0.5")))


def story(student):
    scene = Scene(**story_details())
    scene.enrol(student)
    return _story_cell(student, scene.url, Exercise)


def practice_story(student):
    return _story_cell(student, "/guide/stories/mower/", PracticeStory)


def _story_cell(student, url, model):
    def stored():
        return model.objects.get().draft.get("cell:1:cause", "")

    return SavingPage(student, url, "#cell-1-cause", stored)


# With the route that each one posts to.
SAVING_PAGES = {
    sheet_cell: "worksheets:edits",
    explanation: "worksheets:edits",
    diagram: "reliability:change",
    exercise: "classroom:draft",
    review: "classroom:save_review",
    exercise_review: "classroom:save_review",
    story: "classroom:story_cell",
    practice_story: "classroom:practice_cell",
}
# The server stores no practice answer. This route only draws its tree.
KEPT_IN_THE_BROWSER = {"reliability:practice_draft"}
