"""What each column holds, and what becomes of its cells."""

from datetime import date

from scales.scale_set import built_in
from tests.worksheets.imports.making import (
    HEADER,
    OTHER,
    ROW,
    first_row,
    markdown,
    read,
    table,
    xlsx,
)
from worksheets.domain.rows import rows_of


def test_what_is_no_rating_is_kept_in_the_notes():
    row = first_row(read(markdown(HEADER, ROW.replace("|3|", "|0.8|")).encode()))
    assert (row.cause.occurrence, row.cause.notes) == (None, "Occurrence: 0.8")


def test_modes_with_only_controls_and_measures_are_a_sheet():
    content = markdown("Failure mode|Detection|Mitigation", "Link drops|Time-out|Retry").encode()
    assert table(read(content), "mode") == ["Link drops"]


def test_a_measure_keeps_its_owner_date_and_status_and_the_rest_is_a_note():
    header = f"{HEADER}|Action|Responsible|Due date|Status|Cost centre"
    lines = f"{ROW}|Grease|Design|5.3.2027.|Completed|K7", f"{OTHER}|Cover||3/4/2027|Stuck"
    first, second = (row.cause for row in rows_of(read(xlsx(header, *lines)).document))
    [measure] = first.rounds[0].measures
    assert (measure.owner, measure.due, measure.status) == ("Design", date(2027, 3, 5), "done")
    assert first.notes == "Cost centre: K7"
    assert second.notes == "Due date: 3/4/2027\nStatus: Stuck"


def test_ratings_in_the_scales_words_are_understood_but_not_another_scales():
    header = "Failure mode|Cause|Probability|Severity|Detection"
    assert table(read(xlsx(header, "Snaps|Rust|Remote|Very high|almost certain")), "rpn") == ["8"]
    reading = read(xlsx(header, "Snaps|Rust|Unlikely|9|4"), scales=built_in("improved"))
    assert table(reading, "occurrence") == ["3"]
    assert "covers 2–3" in reading.warnings[0]
    other = read(xlsx(header, "Snaps|Rust|3|High|4", "Slips|Oil|3|Medium|4"))
    assert table(other, "severity") == ["", ""]


def test_unknown_headings_are_guessed_in_order_and_said_to_be():
    reading = read(xlsx("Aaa|Bbb|Ccc|Ddd|Eee|O|S|D|RPN", f"{ROW}|108"))
    assert table(reading) == [ROW]
    assert all("its heading does not say so" in one for one in reading.warnings)
    assert len(reading.warnings) == 5
