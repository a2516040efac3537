"""Drafts that the first release left in a browser, with the keys and shapes that it used."""

from uuid import uuid4

import pytest
from playwright.sync_api import expect

from classroom.models import Exercise, Submission
from tests.browser import saving_pages
from tests.browser.driving import cell, press, saved, wait_until
from tests.helpers import nodes, texts

LEAVE = "(kept) => { for (const key in kept) localStorage[key] = JSON.stringify(kept[key]); }"


@pytest.fixture
def upgraded(live_server, visit):
    def open_with(user, kept, url):
        page = visit(user, "/guide/")
        page.evaluate(LEAVE, {f"fmea:{user.pk}:{key}": draft for key, draft in kept.items()})
        page.goto(url)
        return page

    return open_with


def test_a_sheets_edits_problems_and_comment(upgraded, student, mower):
    def edit(cause, value):
        step = {"action": "set", "level": "cause", "id": str(cause.id), "field": "text"}
        steps = [step | {"value": value, "expected": cause.text}]
        return {"id": str(uuid4()), "order": 1, "steps": steps, "preview": []}

    first, second, third = nodes(mower, "cause")
    waiting, stranded, key = edit(first, "Waiting"), edit(third, "Stranded"), f"{second.id}:text"
    conflict = {"reason": "conflict", "message": "Changed", "present": second.text, "base": ""}
    kept = {
        f"edit:{waiting['id']}": waiting,
        f"problem:{key}": conflict | {"key": key, "text": "Contested"},
        f"stranded:{stranded['id']}": {"edit": stranded, "reason": "refused", "message": "No"},
        "comment:draft": {"id": str(uuid4()), "text": "Unposted"},
    }
    kept = {f"{mower.pk}:{key}": draft for key, draft in kept.items()}
    page = upgraded(student, kept, f"/sheets/{mower.pk}/#comments")
    expect(cell(page, "Failure cause", 2)).to_have_text("Contested")
    expect(page.locator("#comment-form textarea")).to_have_value("Unposted")
    press(page, "Try again")
    press(page, "Keep mine")
    saved(page)
    assert texts(mower, "cause") == ["Waiting", "Contested", "Stranded"]


def test_a_reviews_draft_is_a_conflict_only_where_it_differs(upgraded, student):
    place = saving_pages.review(student)
    Submission.objects.update(points=5, feedback="Same")
    kept = {f"{place.url}save/": [["points", "2"], ["feedback", "Same"]]}
    page = upgraded(place.user, kept, place.url)
    expect(page.locator("#refusals q")).to_have_text(["2", "5"])
    assert Submission.objects.get().points == 5
    press(page, "Keep mine")
    saved(page)
    assert Submission.objects.get().points == 2


def test_an_exercises_draft_is_a_conflict_only_where_it_differs(upgraded, student):
    place = saving_pages.exercise(student)
    answer = {"value": "", "working": "Old working", "tree": {"or": ["R1", "R2"]}}
    page = upgraded(student, {f"{place.url}answer/draft/": answer}, place.url)
    expect(page.locator("#refusals .refusal")).to_have_count(2)
    assert place.stored() == ""
    press(page, "Keep mine")
    press(page, "Keep mine")
    saved(page)
    stored = Exercise.objects.get().answer.as_data()
    assert (stored["working"], stored["fault_tree"]) == ("Old working", {"or": ["R1", "R2"]})


def test_a_diagrams_draft_says_what_it_saw_and_is_saved(upgraded, student):
    place = saving_pages.diagram(student)
    typed = {"component": "R1", "field": "label", "value": "Pump", "seen": place.stored()}
    page = upgraded(student, {f"{place.url}change/": [typed]}, "/")
    wait_until(page, lambda: place.stored() == "Pump")


def test_a_practice_answer_is_still_there(upgraded, student):
    answer = {"value": "0.5", "working": "So far", "tree": {"or": ["R1", "R2"]}}
    page = upgraded(student, {"/practice/easy/1/": answer}, "/practice/easy/1/")
    expect(page.locator("#working")).to_have_value("So far")
    expect(page.locator("#builder b")).to_have_text(["The system fails", "R1 fails", "R2 fails"])
