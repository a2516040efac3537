"""The block diagram. Values are kept as typed, so that an unfinished diagram can be saved."""

from typing import Annotated, Any, Literal
from uuid import UUID

from django.utils.translation import gettext as _
from pydantic import BeforeValidator, InstanceOf

from fmea_common.errors import Refusal
from fmea_common.validation import Frozen, clean_text, excerpt
from reliability.domain.notation import too_deep
from reliability.domain.structure import (
    DEEPEST,
    MOST_BLOCKS,
    MOST_COMPONENTS,
    Block,
    Group,
    blocks,
    uses,
)
from worksheets.domain.document import clean_title

NAME_LIMIT = 60
Kind = Literal["reliability", "test", "failure_rate", "mtbf", "unknown"]
Typed = Annotated[str, BeforeValidator(lambda value: clean_text(value, 100).strip())]
Title = Annotated[str, BeforeValidator(clean_title)]


class Component(Frozen):
    label: Title = ""
    kind: Kind = "reliability"
    value: Typed = ""  # for a test, the successes
    trials: Typed = ""
    part: UUID | None = None  # of the sheet that the diagram belongs to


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


def too_many_components() -> str:
    message = _("The limit is %(components)d components, in %(blocks)d blocks or gates.")
    return message % {"components": MOST_COMPONENTS, "blocks": MOST_BLOCKS}
