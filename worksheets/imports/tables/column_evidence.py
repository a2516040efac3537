"""Score a column's possible roles from its heading, the headings around it and its content."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from fmea_common.language import folded
from scales.risk import whole_number
from scales.scale_set import HIGHEST_TOP
from worksheets.imports.tables.vocabulary import STRONG, Meaning, listed, meaning_of
from worksheets.imports.values import is_void, number_in

LEVEL_CONCEPTS = ("part", "step", "function", "mode", "effect", "cause")
TEXT_CONCEPTS = (*LEVEL_CONCEPTS, "control", "prevention", "measure", "rationale")
NUMBER_CONCEPTS = ("occurrence", "severity", "detection", "rpn")
CONCEPTS = (*TEXT_CONCEPTS, *NUMBER_CONCEPTS)
_KEY = re.compile(r"(?:[A-Z]{1,5}[-_. ]?){0,3}\d[\d.-]*[a-z]?|[a-zA-Z][.)]?")


def is_strong(meaning: Meaning, *concepts: str) -> bool:
    return any(round(meaning.weight(concept)) >= STRONG for concept in concepts)


def concepts_in(headings: list[str]) -> set[str]:
    meanings = [meaning_of(heading) for heading in headings if len(heading) < 40]
    return {name for one in meanings if one.explained for name in CONCEPTS if is_strong(one, name)}


@dataclass(frozen=True, eq=False)
class Evidence:
    index: int
    heading: str
    group: str  # what stands over several columns
    description: str  # the header's other rows
    cells: Sequence[str]  # of the first rows, blank ones too
    sample: str

    @cached_property
    def meaning(self) -> Meaning:
        """Of the shortest text that says clearly what the column is."""
        plain = re.sub(r"\([^()]{4,}\)", " ", self.heading)
        first, _break, rest = plain.partition("\n")
        texts = [first] if len(rest.split()) > 3 else []
        texts += [plain, self.heading]
        own = meaning_of(self.heading)
        if not own.explained or not any(map(own.weight, NUMBER_CONCEPTS)):
            texts.append(f"{self.heading} {self.group}".strip())
        meanings = [meaning_of(text) for text in texts]
        if clear := next((one for one in meanings if is_strong(one, *CONCEPTS, "other")), None):
            return clear
        meanings.append(meaning_of(f"{self.description} {self.heading}".strip()))
        return next((one for one in meanings if any(map(one.weight, CONCEPTS))), own)

    def says(self, *concepts: str) -> bool:
        """For qualifiers such as “new”, which may stand in the heading or above it."""
        meanings = meaning_of(self.heading), meaning_of(self.group)
        return any(one.weight(concept) > 1 for one in meanings for concept in concepts)

    @cached_property
    def values(self) -> list[str]:
        return [cell for cell in self.cells if not is_void(cell) and not cell.startswith("=")]

    @cached_property
    def numbers(self) -> list[int | None]:
        return [number_in(cell) for cell in self.cells]

    @property
    def is_empty(self) -> bool:
        return not self.values

    @cached_property
    def is_numeric(self) -> bool:
        """Also when some of its numbers are mistyped, or have words beside them."""
        return 3 * sum(map(bool, self.numbers)) >= len(self.values) > 0

    @cached_property
    def is_bare_numbers(self) -> bool:
        bare = sum(whole_number(value) is not None for value in self.values)
        return 2 * bare > len(self.values)

    @cached_property
    def is_codes(self) -> bool:
        """Such as FM-01."""
        codes = sum(" " not in value and any(map(str.isdigit, value)) for value in self.values)
        return 2 * codes > len(self.values)

    @cached_property
    def is_grades(self) -> bool:
        """Such as Low, Medium and High."""
        grades = sum(folded(value[:30]) in listed("grade") for value in self.values)
        return 4 * grades >= 3 * len(self.values) > 0

    @cached_property
    def is_only_keys(self) -> bool:
        """Such as FM-01 or b), in every cell."""
        return bool(self.values) and all(map(_KEY.fullmatch, self.values))

    def is_headed(self, listing: str) -> bool:
        return folded(self.heading) in listed(listing)

    @cached_property
    def may_be_rating(self) -> bool:
        small = sum(number <= HIGHEST_TOP for number in self.numbers if number)
        return 3 * small >= len(self.values) > 0

    @cached_property
    def counts_up(self) -> bool:
        numbers = [number for number in self.numbers if number]
        return self.is_bare_numbers and numbers == sorted(numbers) and numbers[:1] == [1]
