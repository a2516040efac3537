"""Two browsers type, undo, reload and lose the network at random."""

import os
import random
from dataclasses import dataclass, field

import pytest
from playwright.sync_api import expect

from tests.browser.driving import cell, drafts_in, rpn_cells, saved, type_keys, wait_until
from tests.helpers import rpns, texts
from worksheets.models import Change

ROWS = (1, 2, 3)
SEEDS = range(int(os.environ.get("RANDOM_TYPING_SEEDS", 2)))
MOVES = {"text": 8, "rating": 2, "undo": 2, "reload": 1, "network": 3, "pause": 2}


@dataclass
class Typist:
    page: object
    name: str
    is_offline: bool = False
    # By row: the text typed last, unless it may have been undone since.
    last: dict = field(default_factory=dict)

    def text(self, rng, turn):
        row = rng.choice(ROWS)
        self.last[row] = f"{self.name}{turn}"
        cell(self.page, "Failure cause", row).focus()
        type_keys(self.page, "Control+a", self.last[row], *rng.choice([["Tab"], []]))

    def rating(self, rng, turn):
        cell(self.page, "Occurrence R1", rng.choice(ROWS)).focus()
        type_keys(self.page, "Control+a", str(rng.randint(2, 9)), "Tab")

    def undo(self, rng, turn):
        before = causes_on(self.page)
        type_keys(self.page, "Control+z")
        for row, earlier, now in zip(ROWS, before, causes_on(self.page), strict=True):
            if earlier != now:
                self.last.pop(row, None)

    def reload(self, rng, turn):
        self.page.reload()

    def network(self, rng, turn):
        """Half the time the server gets the request, and only its answer is lost."""

        def fail(route):
            if loses_answers:
                route.fetch()
            route.abort()

        loses_answers, self.is_offline = rng.random() < 0.5, not self.is_offline
        if self.is_offline:
            self.page.context.route("**/sheets/*/{edits,poll}/**", fail)
        else:
            self.page.context.unroute_all(behavior="wait")
            self.page.evaluate("dispatchEvent(new Event('online'))")

    def pause(self, rng, turn):
        self.page.wait_for_timeout(rng.choice([100, 800]))

    def finish(self, rng):
        if self.is_offline:
            self.network(rng, 0)
        self.page.evaluate("document.activeElement.blur()")
        wait_until(self.page, lambda: all("refusal" in one for one in drafts_in(self.page)))


def causes_on(page):
    return page.locator("#rows tr:not(.spare) .at-cause .field").all_inner_texts()[:3]


def knowingly_replaced(sheet):
    """The texts that were stored, and that a later edit then named as what it replaces."""
    return {change.old for change in Change.objects.filter(sheet=sheet, field="text")}


@pytest.mark.parametrize("seed", SEEDS)
def test_both_screens_end_equal_to_the_server_and_no_text_is_lost(
    visit, student, editor, mower, seed
):
    rng = random.Random(seed)
    typists = [Typist(visit(user, mower), name) for user, name in ((student, "a"), (editor, "b"))]
    for turn in range(60):
        [move] = rng.choices(list(MOVES), list(MOVES.values()))
        getattr(rng.choice(typists), move)(rng, turn)
    for typist in typists:
        typist.finish(rng)

    stored, replaced = texts(mower, "cause"), knowingly_replaced(mower)
    assert any(typist.last for typist in typists)
    for typist in typists:
        for row, text in typist.last.items():
            shown = cell(typist.page, "Failure cause", row)
            if shown.get_attribute("aria-invalid"):
                expect(shown).to_have_text(text)
            else:
                assert text == stored[row - 1] or text in replaced, (row, text)

    for typist in typists:
        while (choices := typist.page.get_by_role("button", name="Take theirs")).count():
            choices.first.dispatch_event("click")
        saved(typist.page)
        wait_until(typist.page, lambda page=typist.page: causes_on(page) == stored)
        expect(rpn_cells(typist.page).locator("b")).to_have_text(list(map(str, rpns(mower)[:3])))
