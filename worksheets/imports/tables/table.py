"""A table that was found in a grid, and the roles that its columns can have."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from django.utils.translation import gettext as _

from fmea_common.validation import excerpt
from worksheets.domain import headings
from worksheets.domain.assessment import RATINGS
from worksheets.domain.hierarchy import ROW_LEVELS
from worksheets.imports.grid import Grid, column_name

LEVELS = tuple(level.name for level in ROW_LEVELS)
NEW_RATINGS = tuple(f"new_{name}" for name in RATINGS)
MEASURE_DETAILS = ("owner", "due", "status")
# A column with one of these roles has no field of its own. A comment goes into the row's notes.
COMMENT, SKIP, ID = "comment", "skip", "id"


def role_names() -> dict[str, str]:
    """The roles that a user can give to a column."""
    classroom, kinds = headings.classroom_headings(), headings.control_kinds()
    control = headings.level_name("control")
    return {
        **{name: classroom[name] for name in LEVELS},
        "system_text": headings.field_name("effect", "system_text"),
        **{name: classroom[name] for name in (*RATINGS, "rpn")},
        "prevention": f"{control}: {kinds['prevention']}",
        "control": f"{control}: {kinds['detection']}",
        "measure": classroom["measure"],
        **{
            name: headings.field_name("measure", name)
            for name in ("efficiency", "cost", "rationale")
        },
        **{name: headings.field_name("measure", name) for name in MEASURE_DETAILS},
        "notes": headings.field_name("cause", "notes"),
        **{f"new_{name}": headings.field_name("round", name) for name in RATINGS},
        "new_rpn": _("%(rating)s after the measures") % {"rating": "RPN"},
        COMMENT: _("Keep in the row’s notes"),
        SKIP: _("Leave out"),
    }


@dataclass(frozen=True)
class Column:
    index: int
    heading: str
    role: str
    sample: str = ""  # its first value
    doubt: str = ""  # why the role may be wrong

    @property
    def letter(self) -> str:
        return column_name(self.index)

    @property
    def label(self) -> str:
        return excerpt(self.heading, 60) or self.letter


@dataclass(frozen=True)
class Table:
    grid: Grid
    header: range
    columns: tuple[Column, ...]
    body: tuple[int, ...]  # the rows under the header, without its repeats
    doubts: tuple[str, ...] = ()
    aside: tuple[int, ...] = ()  # banners and footers among or under its rows
    end: int | None = None  # the row where another table begins
    parts: tuple["Table", ...] = ()  # the tables in the file, if it is joined from several
    unmatched: tuple[str, ...] = ()  # their lines that found no row here

    @property
    def origin(self) -> Grid:
        return self.parts[0].grid if self.parts else self.grid

    @property
    def first_row(self) -> int:
        return (self.parts[0] if self.parts else self).header.start

    @cached_property
    def by_role(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for column in self.columns:
            found.setdefault(column.role, []).append(column.index)
        return found

    def first(self, role: str) -> int | None:
        return self.by_role[role][0] if role in self.by_role else None

    def with_roles(self, roles: Mapping[int, str]) -> "Table":
        """As the user has corrected them."""
        known = role_names()
        columns = (
            replace(one, role=roles[one.index], doubt="")
            if roles.get(one.index) in known and roles[one.index] != one.role and one.role != ID
            else one
            for one in self.columns
        )
        return replace(self, columns=tuple(columns))
