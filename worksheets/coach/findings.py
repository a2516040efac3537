"""What the coach says about one cell."""

from dataclasses import dataclass
from uuid import UUID

from worksheets.domain.rows import Row

WORDING_RULES = (
    "filler",
    "vague",
    "repeated",
    "blame",
    "misplaced",
    "harm",
    "weak_measure",
    "only_detects",
)
RULES = (
    *WORDING_RULES,
    "same_effect",
    "flat",
    "duplicate",
    "severe_ignored",
    "no_control",
    "risk_rises",
    "severity_falls",
)


@dataclass(frozen=True, slots=True)
class Finding:
    rule: str
    row: Row | None  # the first row that shows the cell; None for the sheet as a whole
    field: str  # the column, as `fmea analyze` names it
    node_id: UUID | None  # the node whose cell gets the mark
    node_field: str  # that node's own field
    question: str
    example: str
    basis: str  # what the finding rests on, untranslated: a dismissal holds until it changes

    @property
    def message(self) -> str:
        return f"{self.row.place}: {self.question}" if self.row else self.question


def basis_of(*values: object) -> str:
    return " | ".join(map(str, values))
