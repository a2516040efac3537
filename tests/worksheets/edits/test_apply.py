from uuid import uuid4

import pytest
from django.db import IntegrityError
from hypothesis import given, settings

from fmea_common.errors import Refusal
from scales.scale_set import built_in
from tests import strategies
from tests.helpers import FIVE_POINT, content, edit, nodes, rpns, set_first, sheet_data, texts
from tests.worksheets.edits.random_edits import random_edits
from worksheets.domain.hierarchy import SHEET, count_rows
from worksheets.domain.steps import Add, Conflict, Delete, Deleted, Missing, Move, Restore, Set
from worksheets.edits.apply import apply_scales
from worksheets.imports.readers.json_file import parse_document
from worksheets.models import Cause, Sheet
from worksheets.sheets import create_sheet, duplicate_sheet
from worksheets.storage import load_document

MODES = [
    "The shaft snaps",
    "The bearing slips",
    "The gearbox will not disengage",
    "A gear breaks",
    "The clutch slips",
]


@settings(max_examples=25)
@given(data=strategies.sheets)
@strategies.with_a_rated_sheet
def test_a_stored_document_loads_unchanged_with_new_ids(student, data):
    document = parse_document(data)
    loaded = load_document(create_sheet(document=document, owner=student))
    assert content(loaded) == content(document)
    assert {part.id for part in loaded.parts}.isdisjoint(part.id for part in document.parts)


def test_an_edit_is_stored_and_logged(mower, student):
    set_first(mower, "cause", "occurrence", "9", expected=5)
    change = mower.changes.get()
    assert rpns(mower)[0] == 126
    assert (change.field, change.old, change.new, change.author) == ("occurrence", 5, 9, student)
    assert change.revision == mower.revision == Sheet.objects.get().revision == 1


@pytest.mark.parametrize("value", [0, 11, "7.5", "abc"])
def test_a_bad_rating_leaves_the_whole_edit_undone(mower, value):
    cause = nodes(mower, "cause")[0]
    before = load_document(mower)
    with pytest.raises(Refusal, match="from 1 to 10"):
        edit(
            mower,
            Set(level="sheet", id=mower.pk, field="title", value="New"),
            Set(level="cause", id=cause.id, field="text", value="New"),
            Set(level="cause", id=cause.id, field="occurrence", value=value),
        )
    assert (load_document(mower), mower.revision, mower.changes.count()) == (before, 0, 0)


@pytest.mark.parametrize("field", ["sheet_id", "parent", "deleted_with", "id", "severity"])
def test_only_a_nodes_own_fields_can_be_set(mower, field):
    with pytest.raises(Refusal, match="is not allowed"):
        set_first(mower, "cause", field, str(uuid4()))


def test_the_second_edit_of_one_cell_is_told_the_present_value(mower):
    stale = Sheet.objects.get()
    set_first(mower, "cause", "occurrence", 6, expected=5)
    with pytest.raises(Conflict) as conflict:
        set_first(stale, "cause", "occurrence", 4, expected=5)
    assert conflict.value.present == 6
    set_first(stale, "cause", "detection", 3, expected=2)
    assert rpns(mower)[0] == 6 * 7 * 3


def test_text_is_cleaned_and_still_matches_what_its_editor_saw(mower):
    typed = "a\x00b\r\nc\ud800"
    set_first(mower, "part", "text", typed)
    assert texts(mower, "part") == ["ab\nc"]
    set_first(mower, "part", "text", "", expected=typed)
    assert texts(mower, "part") == [""]


@pytest.mark.parametrize("later", [9, 5, 3])
def test_an_edit_sent_again_is_applied_once(mower, later):
    step = Set(
        level="cause", id=nodes(mower, "cause")[0].id, field="occurrence", value=9, expected=5
    )
    edit_id = uuid4()
    edit(mower, step, edit_id=edit_id)
    set_first(mower, "cause", "occurrence", later)
    assert edit(mower, step, edit_id=edit_id) == []
    assert nodes(mower, "cause")[0].occurrence == later


def test_nodes_are_added_where_asked(mower):
    function, first = nodes(mower, "function")[0], nodes(mower, "mode")[0]
    for text, after in (("end", "last"), ("start", "first"), ("middle", first.id)):
        edit(
            mower,
            Add(level="mode", id=uuid4(), parent=function.id, after=after, content={"text": text}),
        )
    assert texts(mower, "mode")[:5] == ["start", MODES[0], "middle", MODES[1], "end"]


def test_two_people_who_add_the_same_empty_node_make_one(mower):
    step = Add(level="effect", id=uuid4(), parent=nodes(mower, "mode")[-1].id)
    assert [len(edit(mower, step)), len(edit(mower, step))] == [1, 0]


def test_a_node_moves_to_another_parent_with_its_children(mower):
    target = nodes(mower, "function")[1]
    edit(mower, Move(level="mode", id=nodes(mower, "mode")[0].id, parent=target.id))
    assert rpns(mower) == [70, None, None, None, 70, 147]


def test_another_sheets_nodes_are_out_of_reach(mower, outsider):
    other = duplicate_sheet(sheet=mower, owner=outsider)
    before = load_document(other)
    theirs, mine = nodes(other, "function")[0].id, nodes(mower, "mode")[0].id
    for step in (
        Set(level="function", id=theirs, field="text", value="x"),
        Set(level="sheet", id=other.pk, field="title", value="x"),
        Add(level="mode", id=uuid4(), parent=theirs),
        Add(level="part", id=uuid4(), parent=other.pk),
        Move(level="mode", id=mine, parent=theirs),
        Delete(level="function", id=theirs),
        Restore(level="function", id=theirs),
    ):
        with pytest.raises(Missing):
            edit(mower, step)
    with pytest.raises(Refusal, match="not in use"):
        edit(mower, Add(level="function", id=theirs, parent=nodes(mower, "part")[0].id))
    assert load_document(other) == before


def test_a_deleted_branch_comes_back_without_what_was_deleted_before(mower):
    cause, function = nodes(mower, "cause")[0], nodes(mower, "function")[0]
    edit(mower, Delete(level="cause", id=cause.id))
    before = load_document(mower)
    edit(mower, Delete(level="function", id=function.id))
    assert texts(mower, "mode") == MODES[2:]
    edit(mower, Restore(level="function", id=function.id))
    assert load_document(mower) == before


def test_a_deleted_row_refuses_edits_and_comes_back_with_its_parents(mower):
    cause = nodes(mower, "cause")[0]
    edit(mower, Delete(level="part", id=nodes(mower, "part")[0].id))
    with pytest.raises(Deleted):
        edit(mower, Set(level="cause", id=cause.id, field="text", value="x"))
    edit(mower, Restore(level="cause", id=cause.id))
    assert texts(mower, "mode") == MODES


@pytest.mark.parametrize("seed", range(4))
def test_the_row_count_follows_any_edits(mower, seed):
    counts = set()
    for _changes in random_edits(mower, seed, 40):
        assert mower.row_count == count_rows(SHEET, load_document(mower))
        counts.add(mower.row_count)
    assert len(counts) > 2  # the edits did add or delete rows


def test_a_full_sheet_takes_a_child_but_no_new_row(student):
    sheet = create_sheet(document=parse_document(sheet_data(parts=[{}] * 10_000)), owner=student)
    edit(sheet, Add(level="function", id=uuid4(), parent=sheet.parts.first().pk))
    with pytest.raises(Refusal, match="at most 10000 rows"):
        edit(sheet, Add(level="part", id=uuid4(), parent=sheet.pk))


def test_applying_scales_is_one_logged_edit(mower, student):
    apply_scales(sheet=mower, scales=built_in("improved"), by=student)
    assert Sheet.objects.get().scales == built_in("improved")
    assert mower.changes.get().old["name"]["en"] == "Classroom"


def test_scales_are_refused_with_the_cells_that_do_not_fit(mower, student):
    with pytest.raises(Refusal) as refusal:
        apply_scales(sheet=mower, scales=FIVE_POINT, by=student)
    assert str(refusal.value).split("\n")[1:] == [
        "Row 1 (Load above the design load), Severity R2: 7",
        "Row 2 (A part was made wrongly), Detection R3: 7",
        "Row 3 (Poor lubrication), Occurrence R1: 7",
    ]
    assert Sheet.objects.get().scales.top == 10


def test_restoring_cannot_bring_back_a_rating_that_is_now_out_of_range(mower, student):
    part = nodes(mower, "part")[0]
    edit(mower, Delete(level="part", id=part.id))
    apply_scales(sheet=mower, scales=FIVE_POINT, by=student)
    with pytest.raises(Refusal, match="above 5"):
        edit(mower, Restore(level="part", id=part.id))
    assert rpns(mower) == []


def test_the_database_itself_refuses_a_rating_of_zero(mower):
    with pytest.raises(IntegrityError):
        Cause.objects.update(occurrence=0)
