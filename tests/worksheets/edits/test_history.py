from datetime import timedelta
from uuid import uuid4

import pytest
from django.utils import timezone
from hypothesis import given
from hypothesis import strategies as st

from scales.scale_set import built_in
from tests.helpers import FIVE_POINT, document_with, edit, nodes, rpns, set_first, texts
from tests.worksheets.edits.random_edits import random_edits
from worksheets.domain.hierarchy import SHEET, count_rows
from worksheets.domain.merging import merge_texts
from worksheets.domain.steps import Add, Conflict, Delete, Move, Set, Undo
from worksheets.edits.apply import apply_scales
from worksheets.edits.history import contributions, entries_of
from worksheets.edits.undo import Overtaken
from worksheets.edits.versions import document_at, restore_version
from worksheets.sheets import create_sheet
from worksheets.storage import load_document


def undo(sheet, changes, by=None):
    return edit(sheet, Undo(id=changes[0].edit_id), by=by)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_undoing_every_edit_gives_back_the_first_document_and_redoing_the_last(mower, seed):
    first = load_document(mower)
    edits = list(filter(None, random_edits(mower, seed, 40)))
    last = load_document(mower)
    undos = [undo(mower, changes) for changes in reversed(edits)]
    assert load_document(mower) == first != last
    for changes in filter(None, reversed(undos)):
        undo(mower, changes)
    assert load_document(mower) == last


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_every_version_can_be_seen_and_restored(mower, student, seed):
    seen = {0: load_document(mower)}
    for _changes in random_edits(mower, 100 + seed, 40):
        seen[mower.revision] = load_document(mower)
    assert len(seen) > 20  # most edits made a version
    for revision in list(seen)[::7]:
        restore_version(sheet=mower, revision=revision, by=student)
        assert load_document(mower) == seen[revision]
        assert mower.row_count == count_rows(SHEET, seen[revision])
    assert {revision: document_at(mower, revision) for revision in seen} == seen


def test_a_version_with_other_scales_is_restored_with_them(student):
    sheet = create_sheet(document=document_with({}, severity=9), owner=student)
    set_first(sheet, "effect", "severity", 5)
    apply_scales(sheet=sheet, scales=FIVE_POINT, by=student)
    for revision, top, severity in ((0, 10, 9), (2, 5, 5)):
        restore_version(sheet=sheet, revision=revision, by=student)
        assert (sheet.scales.top, nodes(sheet, "effect")[0].severity) == (top, severity)


def test_undo_never_overwrites_someone_elses_later_edit(mower, editor):
    function, cause, mode = (nodes(mower, level)[0] for level in ("function", "cause", "mode"))
    new, last_mode = uuid4(), nodes(mower, "mode")[-1]
    mine_then_theirs = [
        (
            Set(level="cause", id=cause.id, field="text", value="Mine"),
            Set(level="cause", id=cause.id, field="text", value="Theirs"),
        ),
        (
            Add(level="mode", id=new, parent=function.id),
            Add(level="effect", id=uuid4(), parent=new),
        ),
        (
            Move(level="mode", id=mode.id, parent=function.id),
            Move(level="mode", id=mode.id, parent=function.id, after=nodes(mower, "mode")[1].id),
        ),
        (
            Delete(level="mode", id=last_mode.id),
            Delete(level="function", id=nodes(mower, "function")[1].id),
        ),
        (
            Set(level="sheet", id=mower.pk, field="scales", value="improved"),
            Set(
                level="sheet",
                id=mower.pk,
                field="scales",
                value=built_in("classroom").model_copy(update={"threshold": 9}),
            ),
        ),
    ]
    for mine, theirs in mine_then_theirs:
        changes = edit(mower, mine)
        edit(mower, theirs, by=editor)
        before = load_document(mower)
        with pytest.raises(Overtaken):
            undo(mower, changes)
        assert load_document(mower) == before


def test_nobody_can_undo_anothers_edit(mower, editor):
    assert undo(mower, set_first(mower, "cause", "occurrence", 9), by=editor) == []
    assert rpns(mower)[0] == 126


def test_edits_to_different_paragraphs_merge_and_are_undone_apart(mower, editor):
    base = "One.\nTwo.\nThree."
    set_first(mower, "sheet", "explanation", base)
    mine = set_first(
        mower, "sheet", "explanation", "1.\nTwo.\nThree.", expected=base, merge="clean"
    )
    set_first(
        mower,
        "sheet",
        "explanation",
        "One.\n2.\nThree.\nFour.",
        editor,
        expected=base,
        merge="clean",
    )
    assert mower.explanation == "1.\n2.\nThree.\nFour."
    with pytest.raises(Conflict):
        set_first(
            mower, "sheet", "explanation", "I.\nTwo.\nThree.", editor, expected=base, merge="clean"
        )
    undo(mower, mine)
    assert mower.explanation == "One.\n2.\nThree.\nFour."


@given(
    st.lists(st.sampled_from(["kept", "mine", "theirs"]), min_size=1, max_size=8),
    st.sampled_from(["\n", "\n\n"]),
)
def test_a_merge_takes_each_paragraph_from_whoever_changed_it(owners, gap):
    def text(*sides):
        return gap.join(f"{who if who in sides else 'old'} {n}" for n, who in enumerate(owners))

    assert merge_texts(text(), text("mine"), text("theirs"), "clean") == text("mine", "theirs")


@pytest.mark.parametrize(
    ("strategy", "middle"), [("mine", "Mine"), ("theirs", "Theirs"), ("both", "Theirs\nMine")]
)
def test_a_choice_decides_only_the_contested_paragraph(strategy, middle):
    assert merge_texts("a\nb\nc", "A\nMine\nc", "a\nTheirs\nC", strategy) == f"A\n{middle}\nC"


def test_going_on_typing_is_one_entry_that_shows_the_words_changed(mower, editor):
    for text in ("Load far", "Load far above the limit"):
        set_first(mower, "cause", "text", text)
    set_first(mower, "cause", "occurrence", 9, editor)
    rated, typed = entries_of(mower.changes.reverse())
    assert rated.what == "Occurrence R1"
    assert rated.name == "Load far above the limit"
    assert rated.stretches == [("del", "5"), ("ins", "9")]
    assert [text for tag, text in typed.stretches if tag != "span"] == [
        "far",
        "design load",
        "limit",
    ]


def test_contributions_count_cells_once_and_words_net(mower, editor, viewer):
    for text in ("one two three", "one two"):
        set_first(mower, "sheet", "explanation", text, editor)
    for rating in (1, 2):
        set_first(mower, "cause", "occurrence", rating)
    assert [(len(one.cells), one.ratings, one.words) for one in contributions(mower)] == [
        (1, 1, 0),
        (1, 0, 2),
        (0, 0, 0),
    ]


def test_the_history_page_restores_a_branch_and_finds_a_version_by_time(web, mower):
    part = nodes(mower, "part")[0]
    edit(mower, Delete(level="part", id=part.id))
    history = f"/sheets/{mower.pk}/history/"
    assert f"{history}{part.id}/restore/" in web.get(f"{history}?deleted").text
    yesterday = timezone.localtime() - timedelta(days=1)
    assert (
        "The shaft snaps"
        in web.get(history, {"at": f"{yesterday:%Y-%m-%dT%H:%M}"}, follow=True).text
    )
    assert (
        "This sheet is empty"
        in web.get(history, {"at": f"{timezone.localtime():%Y-%m-%dT%H:%M}"}, follow=True).text
    )
    assert "Enter a date and a time" in web.get(history, {"at": "soon"}).text
    web.post(f"{history}{part.id}/restore/")
    assert len(texts(mower, "mode")) == 5


def test_two_new_last_paragraphs_are_both_kept():
    assert merge_texts("a", "a\nMine", "a\nTheirs", "clean") == "a\nTheirs\nMine"
