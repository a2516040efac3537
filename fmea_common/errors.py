"""Exceptions for errors that users see. Each message is already translated."""

from collections.abc import Sequence
from dataclasses import dataclass

from fmea_common.translation import gettext as _

Path = tuple[str | int, ...]

PROBLEMS_SHOWN = 10


class Refusal(Exception):
    """Something was asked that cannot be done, and nothing was changed."""

    @property
    def brief(self) -> str:
        """For a form, which shows by itself which value is meant."""
        return str(self)


@dataclass(frozen=True)
class Problem:
    """What is wrong with one value of a document."""

    path: Path
    message: str

    @property
    def place(self) -> str:
        """The path as a programmer writes it: `parts[0].functions[1].text`."""
        steps = (f"[{step}]" if isinstance(step, int) else f".{step}" for step in self.path)
        return "".join(steps).removeprefix(".")

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.path else self.message


class Invalid(Refusal):
    """A document or a value is refused, for these reasons."""

    def __init__(self, problems: Sequence[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__("\n".join(abridged([str(problem) for problem in problems])))

    @property
    def brief(self) -> str:
        return self.problems[0].message


def abridged(lines: Sequence[str], most: int = PROBLEMS_SHOWN) -> list[str]:
    """The first lines of a list that may be too long to read, and how many are left out."""
    if len(lines) <= most:
        return list(lines)
    return [*lines[:most], _("… and %(count)d more.") % {"count": len(lines) - most}]


class Conflict(Refusal):
    """The field no longer holds what the editor last saw."""

    def __init__(self, present: object) -> None:
        super().__init__(_("This was changed elsewhere in the meantime."))
        self.present = present


class TooManyTries(Refusal):
    pass


def invalid(field: str, message: str) -> Invalid:
    return Invalid([Problem((field,), message)])
