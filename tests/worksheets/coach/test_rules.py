import pytest
from django.utils import translation

from tests.helpers import document_with, ratings
from tests.worksheets.coach.scoring import found_in, one_row
from worksheets.coach.rules import placeholder_share
from worksheets.exports.analysis import analysis, analysis_text
from worksheets.imports.readers.json_file import parse_document


def sheet(*parts):
    return parse_document({"format": "fmea-sheet", "version": 1, "parts": list(parts)})


def with_effects(*effects):
    modes = [{"text": f"Crack {index}", "effects": [one]} for index, one in enumerate(effects)]
    return sheet({"text": "Pump", "functions": [{"text": "Move water", "modes": modes}]})


def cause(occurrence, detection, *rounds, text="Wear"):
    return {"text": text, "occurrence": occurrence, "detection": detection, "rounds": list(rounds)}


def spoken(document, *rules):
    found = (one for one in found_in(document) if one.rule in rules or not rules)
    return [(one.rule, one.row and one.row.number, one.field) for one in found]


def test_a_sheet_that_is_complete_but_says_nothing():
    document = one_row(mode="broken", effect="broken", cause="broken", measure="be more careful")
    assert spoken(document) == [
        ("vague", 1, "mode"),
        ("vague", 1, "effect"),
        ("repeated", 1, "effect"),
        ("vague", 1, "cause"),
        ("repeated", 1, "cause"),
        ("weak_measure", 1, "measure"),
    ]


@pytest.mark.parametrize("field", ["effect", "system_effect"])
@pytest.mark.parametrize(("severity", "count"), [(2, 1), (8, 1), (9, 0), (None, 0)])
def test_harm_below_the_top_fifth(field, severity, count):
    document = one_row(severity=severity, **{field: "Battery explodes, user is burned and dies"})
    assert spoken(document, "harm") == [("harm", 1, "severity")] * count


def test_a_merged_cell_is_judged_once_and_counted_once():
    document = with_effects({"text": "asdf", "causes": [{"text": "Wear"}, {"text": "Rust"}]})
    assert spoken(document) == [("filler", 1, "effect")]
    assert placeholder_share(document, found_in(document)) == (1, 6)


def test_one_effect_with_two_severities():
    stop = {"text": "The pump stops", "severity": 7}
    document = with_effects(stop, stop, {"text": "the pump stops.", "severity": 4})
    [found] = found_in(document)
    assert (found.rule, found.row.number, found.node_field) == ("same_effect", 3, "severity")
    assert found.question == "Row 1 gives this effect severity 7. Which is it?"
    assert spoken(with_effects(stop, stop | {"severity": 4, "system_text": "No water"})) == []


@pytest.mark.parametrize(("same", "other", "count"), [(4, 0, 0), (5, 0, 1), (4, 1, 1), (4, 2, 0)])
def test_flat_ratings(same, other, count):
    document = document_with(*[cause(5, 5)] * same, *[cause(3, 5)] * other)
    assert spoken(document, "flat") == [("flat", None, "")] * count


def test_only_siblings_are_duplicates():
    function = {"text": "Move water", "modes": [{"text": "Leak"}, {"text": "leak"}]}
    document = sheet(
        {"text": "Пумпа", "functions": [function, {"text": "Move water"}]},
        {"text": "pumpa", "functions": [{"text": "Move water"}]},
    )
    assert [one[1:] for one in spoken(document)] == [(2, "mode"), (3, "function"), (4, "part")]


@pytest.mark.parametrize(
    ("rule", "node_field", "document"),
    [
        ("severe_ignored", "severity", document_with(cause(3, 3), severity=9)),
        ("no_control", "detection", document_with(cause(1, 2))),
        ("risk_rises", "occurrence", document_with(cause(3, 3, ratings(4, 8, 3)))),
        ("severity_falls", "severity", document_with(cause(3, 3, {"severity": 7}))),
    ],
)
def test_the_advice_is_part_of_the_coach(rule, node_field, document):
    [found] = [one for one in found_in(document) if one.rule == rule]
    assert found.node_field == node_field
    assert found.question[0].isupper()
    assert [one.lower() for one in analysis(document)["advice"]] == [found.message.lower()]


@pytest.mark.parametrize(
    ("occurrence", "second", "count"),
    [
        (3, {"text": "Leak test"}, 1),
        (6, {"text": "Leak test"}, 0),
        (3, {"text": "Fit a filter"}, 0),
        (3, {"text": "Fit a filter", "chosen": False}, 1),
    ],
)
def test_inspection_alone_does_not_lower_occurrence(occurrence, second, count):
    round_ = {"measures": [{"text": "Visual inspection"}, second], **ratings(occurrence, 8, 3)}
    assert len(spoken(document_with(cause(6, 5, round_)), "only_detects")) == count


def test_the_basis_follows_the_sheet_and_not_the_language():
    def basis(severity):
        return found_in(one_row(severity=severity, effect="Fire"))[0].basis

    with translation.override("sr"):
        in_serbian = basis(4)
    assert in_serbian == basis(4) != basis(5)


def test_analyze_lists_the_findings():
    document = one_row(mode="asdf")
    message = "Row 1 (Cavitation at high speed): This looks like a placeholder. What belongs here?"
    expected = {"rule": "filler", "row": 1, "field": "mode", "message": message}
    assert analysis(document)["coach"] == [expected]
    assert f"{message} [mode]" in analysis_text(document)
