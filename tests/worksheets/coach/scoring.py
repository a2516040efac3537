"""Run a file of cases: each puts one text into one field of a sound row."""

import csv
from pathlib import Path
from typing import NamedTuple

from fmea_common.language import to_latin
from worksheets.coach.findings import WORDING_RULES
from worksheets.coach.rules import findings
from worksheets.domain.rows import rows_of
from worksheets.imports.readers.json_file import parse_document

CASES = Path(__file__).parent / "cases"
FIELDS = ("part", "function", "mode", "effect", "cause", "measure")
ENGLISH = (
    "Water pump",
    "Deliver coolant to the engine",
    "Impeller blade cracks",
    "Engine overheats",
    "Cavitation at high speed",
    "Widen the inlet",
)
SERBIAN = (
    "Пумпа за воду",
    "Довод расхладне течности до мотора",
    "Пуцање лопатице ротора",
    "Прегревање мотора",
    "Кавитација при великој брзини",
    "Проширити усисни вод",
)
BASE = {"en": ENGLISH, "sr": SERBIAN, "sr-latn": tuple(map(to_latin, SERBIAN))}


class Case(NamedTuple):
    language: str
    field: str
    text: str
    rule: str


def read_cases(path):
    with path.open(encoding="utf-8", newline="") as lines:
        return [
            Case(**one) for one in csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE)
        ]


def one_row(language="en", severity=4, sheet=None, **texts):
    texts = dict(zip(FIELDS, BASE.get(language, ENGLISH), strict=True)) | texts
    measure = {"text": texts["measure"], "rationale": texts.get("rationale", "")}
    round_ = {"measures": [measure], "occurrence": 3, "severity": severity, "detection": 5}
    node = {"text": texts["cause"], "occurrence": 6, "detection": 5, "rounds": [round_]}
    node["controls"] = [{"text": texts.get("control", "")}]
    node = {"text": texts["effect"], "severity": severity, "causes": [node]}
    node["system_text"] = texts.get("system_effect", "")
    for name, below in (("mode", "effects"), ("function", "modes"), ("part", "functions")):
        node = {"text": texts[name], below: [node]}
    return parse_document({"format": "fmea-sheet", "version": 1, "parts": [node]} | (sheet or {}))


def found_in(document):
    return findings(document, rows_of(document))


def rules_about(field, text, language="en"):
    """The wording rules that speak about this text.

    `harm` marks the effect's severity, and `repeated` the later of the two cells.
    """
    fields = {field, "severity"} if field in ("effect", "system_effect") else {field}
    found = found_in(one_row(language, **{field: text}))
    about = (one for one in found if one.field in fields or one.rule == "repeated")
    return {one.rule for one in about if one.rule in WORDING_RULES}


def is_right(case):
    spoken = rules_about(case.field, case.text, case.language)
    return not spoken if case.rule == "-" else case.rule in spoken


def totals(cases):
    """For each rule, and "-" for sound texts: how many were judged right, and of how many."""
    rules = {}
    for case in cases:
        rules.setdefault(case.rule, []).append(is_right(case))
    return {rule: (sum(results), len(results)) for rule, results in rules.items()}
