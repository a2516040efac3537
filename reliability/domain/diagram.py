"""The block diagram. Values are kept as typed, so that an unfinished diagram can be saved."""

from typing import Annotated, Any, Literal, NamedTuple
from uuid import UUID

from django.utils.translation import gettext as _
from pydantic import BeforeValidator, InstanceOf

from fmea_common.errors import Refusal
from fmea_common.validation import Frozen, clean_text, excerpt
from reliability.domain.notation import too_deep
from reliability.domain.standby import fault_in_units
from reliability.domain.structure import (
    DEEPEST,
    MOST_BLOCKS,
    MOST_COMPONENTS,
    Block,
    Group,
    blocks,
    standby_groups,
    uses,
)
from worksheets.domain.document import clean_title

NAME_LIMIT = 60
Kind = Literal["reliability", "test", "failure_rate", "mtbf", "weibull", "unknown"]
Typed = Annotated[str, BeforeValidator(lambda value: clean_text(value, 100).strip())]
Title = Annotated[str, BeforeValidator(clean_title)]


class TypedWeibull(NamedTuple):
    shape: str
    scale: str


class Component(Frozen):
    """It keeps what was typed for another kind, which then has no effect."""

    label: Title = ""
    kind: Kind = "reliability"
    value: Typed = ""  # for a test, the successes; for a Weibull life, the scale
    trials: Typed = ""
    part: UUID | None = None  # of the sheet that the diagram belongs to
    shape: Typed = ""  # of a Weibull life
    mttr: Typed = ""  # beside a rate

    @property
    def has_rate(self) -> bool:
        return self.kind in ("failure_rate", "mtbf")

    @property
    def has_life(self) -> bool:
        return self.has_rate or self.kind == "weibull"

    @property
    def weibull(self) -> TypedWeibull | None:
        return TypedWeibull(self.shape, self.value) if self.kind == "weibull" else None


class Diagram(Frozen):
    """It may also hold components that have left its structure, in case they come back."""

    title: Title = ""
    time: Typed = ""
    target: Typed = ""
    components: dict[str, Component] = {"R1": Component()}
    structure: str | InstanceOf[Group] = "R1"

    @property
    def shown_title(self) -> str:
        return shown_title(self.title)

    @property
    def used(self) -> dict[str, Component]:
        return {name: self.components[name] for name in uses(self.structure)}

    def changed(self, **values: Any) -> "Diagram":
        return self.model_copy(update=values)


def shown_title(title: str) -> str:
    return title.strip() or _("Untitled diagram")


def check_name(name: str) -> None:
    if not name.strip() or len(name) > NAME_LIMIT or not name.isprintable():
        message = _("“%(name)s” is not a valid name. Use 1 to %(limit)d characters, on one line.")
        raise Refusal(message % {"name": excerpt(name), "limit": NAME_LIMIT})


def check_size(structure: Block) -> None:
    paths = [path for path, _block in blocks(structure)]
    if max(map(len, paths)) > DEEPEST:
        raise Refusal(too_deep())
    if len(uses(structure)) > MOST_COMPONENTS or len(paths) > MOST_BLOCKS:
        raise Refusal(too_many_components())
    for group in standby_groups(structure).values():
        if fault := fault_in_units(group.members):
            raise Refusal(fault)


def too_many_components() -> str:
    message = _("The limit is %(components)d components, in %(blocks)d blocks or gates.")
    return message % {"components": MOST_COMPONENTS, "blocks": MOST_BLOCKS}
