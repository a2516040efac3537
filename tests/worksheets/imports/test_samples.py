"""The sample reports and forms, each with its right rows."""

import csv

import pytest

from tests.worksheets.imports.making import (
    KEYS,
    SAMPLES,
    first_row,
    read,
    sample,
    table,
)

EXPECTED = list(
    csv.DictReader((SAMPLES / "more/expected.tsv").read_text("utf-8").splitlines(), delimiter="\t")
)


QUIET = ("sections.md", "emphasis.md", "polish-headings.csv", "one-table.docx", "seven-steps.xlsx")


@pytest.mark.parametrize("name", sorted({row["file"] for row in EXPECTED}))
def test_every_further_sample_gives_its_rows(name):
    reading, keys = read(sample(f"more/{name}")), (*KEYS, "rpn", "final_rpn")
    assert table(reading, *keys) == [
        "|".join(row[key] for key in keys) for row in EXPECTED if row["file"] == name
    ]
    assert len(reading.warnings) <= (0 if name in QUIET else 2)


def test_all_three_effects_arrive():
    reading = read(sample("more/three-effects.xlsx"))
    assert first_row(reading).effect.system_text == "No tea"
    assert (
        first_row(reading).cause.notes
        == "Next higher level - on the kettle: Kettle is out of order"
    )
    assert "“Next higher level - on the kettle” (column E)" in reading.warnings[0]


def test_a_safety_mechanism_is_a_control():
    [control] = first_row(read(sample("more/safety-mechanism.csv"))).cause.controls
    assert control.text == "Thermal fuse"
