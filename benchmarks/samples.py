"""Seeded sheets of any size, shaped like a real one."""

import random
from typing import Any
from uuid import uuid4

from fmea_site.accounts.models import User
from worksheets.domain.document import Document
from worksheets.imports.readers.json_file import parse_document
from worksheets.models import Sheet
from worksheets.sheets import create_sheet

WORDS = "вратило лежај хабање лом оптерећење подмазивање заптивка корозија мотор спојница"


def sample_document(rows: int, seed: int = 0) -> Document:
    """Two children at each level, and a measure with new ratings for every third cause."""
    rng = random.Random(rows + seed)

    def text(words: int) -> str:
        return " ".join(rng.choices(WORDS.split(), k=words))

    def rated(*scales: str) -> dict[str, Any]:
        return {scale: rng.randint(1, 10) for scale in scales}

    def cause(index: int) -> dict[str, Any]:
        measure = {"text": text(4), "rationale": text(6), **rated("efficiency", "cost")}
        round_ = {"measures": [measure], **rated("occurrence", "severity", "detection")}
        rounds = [] if index % 3 else [round_]
        return {"text": text(3), "rounds": rounds, **rated("occurrence", "detection")}

    nodes = [cause(index) for index in range(rows)]
    for plural in ("causes", "effects", "modes", "functions"):
        nodes = [
            {"text": text(3), plural: nodes[start : start + 2]}
            | (rated("severity") if plural == "causes" else {})
            for start in range(0, len(nodes), 2)
        ]
    about = {"format": "fmea-sheet", "version": 1, "title": "Узорак", "language": "sr"}
    return parse_document(about | {"parts": nodes})


def new_user() -> User:
    return User.objects.create_user(f"student-{uuid4().hex[:12]}")


def sample_sheet(rows: int, owner: User) -> Sheet:
    return create_sheet(document=sample_document(rows), owner=owner)
