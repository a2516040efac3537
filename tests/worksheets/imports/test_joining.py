"""Tables that are joined into one sheet, and those that stay apart."""

import pytest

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
from tests.worksheets.imports.making_word import word


def test_a_later_step_may_shorten_the_mode():
    failures = (
        "Failure mode|Effect|Severity|Cause",
        "Flash exceeding 0.1 mm at the parting line|Sharp edge|6|Low clamp force",
        "Wrong grade loaded into the hopper|Weak part|9|Similar bags",
    )
    risks = ("Failure mode|Occurrence|Detection", "Wrong grade loaded|3|7", "Flash at parting|4|3")
    assert table(read(word(failures, "Risks", risks)), "rpn") == ["72", "189"]


def test_a_summary_in_other_words_adds_no_rows():
    full = markdown(
        "ID|Component|Failure mode|Severity|Occurrence|Detection",
        "A01|Pump|The seal lets water through|8|3|2",
        "A02|Pump|The shaft snaps|9|2|4",
    )
    summary = markdown("ID|Failure mode|S|O|D", "A02|Broken axle|9|2|4")
    assert table(read(f"{full}\n\nWorst\n\n{summary}".encode()), "rpn") == ["48", "72"]


def test_steps_are_joined_by_id_and_a_warning_names_the_steps_own_cell():
    reading = read(
        xlsx(
            "ID|Failure mode|Effect|Cause",
            "F1|Snaps|No braking|Rust",
            "F2|Snaps|No braking|Oil",
            Risks=["ID|Severity|Occurrence|Detection", "F2|9|2|x", "F1|9|3|4"],
            Actions=["ID|Action|Owner", "F1|Grease|Design", "F1|Cover|Service", "F9|Pray|Nobody"],
        )
    )
    assert table(reading, "cause", "rpn") == ["Rust|108", "Oil|"]
    measures = first_row(reading).cause.rounds[0].measures
    assert [(one.text, one.owner) for one in measures] == [
        ("Grease", "Design"),
        ("Cover", "Service"),
    ]
    assert [one.partition(":")[0] for one in reading.warnings] == [
        "Sheet Actions, row 4",
        "Sheet Risks, cell D2",
    ]
    assert "Pray" in reading.notes


def test_whole_worksheets_stay_apart_and_a_summary_adds_no_rows():
    summary = ["Failure mode|Effect|RPN", "Snaps|No braking|108"]
    reading = read(xlsx(HEADER, ROW, OTHER, "", "Top risks", *summary, Old=[HEADER, ROW]))
    assert table(reading) == [ROW, OTHER]
    assert "Old" in reading.worksheets


def test_a_ranking_of_a_few_rows_adds_no_column():
    full = markdown("Failure mode|O|S|D", "Snaps|3|9|4", "Falls|5|6|3", "Slips|2|7|5")
    ranking = markdown("Failure mode|RPN|Impact in short", "Snaps|108|Very bad")
    reading = read(f"{full}\n\nWorst\n\n{ranking}".encode())
    assert table(reading, "effect", "rpn") == ["|108", "|90", "|70"]
    assert "Very bad" in reading.notes


def test_the_top_rows_under_the_same_header_are_not_added_again():
    content = f"{markdown(HEADER, ROW, OTHER)}\n\n## Top risks\n\n{markdown(HEADER, ROW)}"
    assert table(read(content.encode())) == [ROW, OTHER]


def test_details_of_the_worst_failures_drop_none_of_the_others():
    every = markdown("Failure mode|O|S|D", "Snaps|3|9|4", "Falls|5|6|3", "Slips|2|7|5")
    reading = read(f"{every}\n\nWorst\n\n{markdown(HEADER, ROW, OTHER)}".encode())
    assert table(reading, "cause", "rpn") == ["Rust|108", "Wear|90", "|70"]


@pytest.mark.parametrize(
    "later",
    [
        markdown(f"ID|{HEADER}", f"F2|{OTHER}", f"F1|{ROW}"),
        markdown(f"ID|{HEADER}", f"F1|{ROW.replace('3', '1')}"),
        "## Top risks\n\n" + markdown("Failure mode|Effect|O|S|D", "Cable parts|A fall|3|9|4"),
    ],
    ids=["sorted", "rated anew", "reworded"],
)
def test_failures_that_are_listed_again_are_no_further_rows(later):
    first = markdown(f"ID|{HEADER}", f"F1|{ROW}", f"F2|{OTHER}")
    assert table(read(f"{first}\n\nAgain\n\n{later}".encode())) == [ROW, OTHER]


def test_sections_without_ratings_may_differ_by_a_column():
    first = markdown("Failure mode|Effect|Mitigation", "Snaps|Fall|Grease")
    other = markdown("Failure mode|Cause|Effect|Mitigation", "Slips|Oil|Slow stop|Cover")
    assert table(read(f"{first}\n\nRear\n\n{other}".encode()), "mode") == ["Snaps", "Slips"]


def test_the_reason_for_a_measure_is_no_cause():
    content = xlsx(
        "ID|Failure mode|Effect", "F1|Snaps|Fall", Do=["ID|Action|Reason", "F1|Oil|Cheap"]
    )
    cause = first_row(read(content)).cause
    assert (cause.text, cause.notes) == ("", "ID: F1\nReason: Cheap")


def test_a_further_table_may_have_an_id_but_no_rows():
    first, other = (markdown(f"ID|{HEADER}", line) for line in (f"F1|{ROW}", "F2||||||||"))
    assert table(read(f"{first}\n\nRear\n\n{other}".encode())) == [ROW]


def test_another_cause_in_a_later_step_is_kept_in_the_notes():
    failures = (
        "Failure mode|Effect|Cause|Severity|Occurrence|Detection",
        "Snaps|No braking|Rust|9|3|4",
        "Slips|A long stop|Oil|5|4|3",
    )
    reading = read(
        word(failures, "Actions", ("Failure mode|Cause|Action", "Snaps|Fraying|Inspect"))
    )
    assert table(reading, "mode", "cause") == ["Snaps|Rust", "Slips|Oil"]
    assert "Cause: Fraying" in first_row(reading).cause.notes
