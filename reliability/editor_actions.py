"""Apply the diagram editor's actions. Each says which value its author last saw."""

from typing import Any, Literal

from django.utils.translation import gettext as _
from pydantic import BaseModel

from fmea_common.errors import Refusal
from fmea_common.validation import validate
from reliability.domain import rearranging
from reliability.domain.diagram import Component, Diagram
from reliability.domain.notation import read_notation, written
from reliability.domain.structure import Path, block_at
from reliability.drawing.captions import read_path
from reliability.storage import Stale
from scales.risk import whole_number


class Action(BaseModel):
    """`seen` is the field's earlier text, or for a change of shape the structure's."""

    action: Literal[
        "set",
        "series",
        "parallel",
        "k_of_n",
        "standby",
        "switch",
        "repeat",
        "earlier",
        "later",
        "delete",
        "replace",
    ]
    seen: str = ""
    path: str = "/"
    component: str | None = None
    field: Literal[
        "title",
        "time",
        "target",
        "text",
        "name",
        "label",
        "kind",
        "value",
        "trials",
        "shape",
        "mttr",
        "part",
    ] = "text"
    value: str = ""
    state: dict[str, Any] = {}


def state_of(diagram: Diagram) -> dict[str, Any]:
    """All that the script shows in inputs, and that it sends back to undo."""
    components = [
        {"name": name, **one.model_dump(mode="json")} for name, one in diagram.used.items()
    ]
    return {
        "title": diagram.title,
        "time": diagram.time,
        "target": diagram.target,
        "text": written(diagram.structure),
        "components": components,
    }


def field_values(diagram: Diagram) -> dict[str, str]:
    """The text of each input, by its name: `title`, or for a component such as `value:R1`."""
    state = state_of(diagram)
    components = state.pop("components")
    return state | {
        f"{field}:{one['name']}": value or "" for one in components for field, value in one.items()
    }


class _Named(Component):
    name: str


class _State(BaseModel):
    title: str
    time: str
    target: str
    text: str
    components: list[_Named]


def _from_state(data: dict[str, Any]) -> Diagram:
    state = validate(_State, data)
    components = {one.name: one.model_dump(exclude={"name"}) for one in state.components}
    own = validate(Diagram, state.model_dump(exclude={"text"}) | {"components": components})
    return rearranging.with_structure(own, read_notation(state.text))


def _set(diagram: Diagram, asked: Action) -> Diagram:
    name, field = asked.component, asked.field
    if name is None and field == "text":
        later = rearranging.with_structure(diagram, read_notation(asked.value))
        present, same = written(diagram.structure), later.structure == diagram.structure
    elif name is None:
        value = getattr(validate(Diagram, {field: asked.value}), field)
        later, present = diagram.changed(**{field: value}), getattr(diagram, field)
        same = value == present
    elif name not in diagram.used:
        raise Stale
    elif field == "name":
        return rearranging.rename(diagram, name, asked.value.strip())
    else:
        old = diagram.components[name]
        new = validate(Component, old.model_dump() | {field: asked.value or None})
        later = diagram.changed(components=diagram.components | {name: new})
        present, same = str(getattr(old, field) or ""), new == old
    if present != asked.seen and not same:
        raise Stale
    return later


def perform(diagram: Diagram, asked: Action) -> tuple[Diagram, Path | None]:
    """The changed diagram, and the block to select if that changes too. Raises Refusal."""
    if asked.action == "set":
        return _set(diagram, asked), None
    if asked.action == "replace":
        return _from_state(asked.state), None
    try:
        block_at(diagram.structure, path := read_path(asked.path))
    except (ValueError, IndexError):
        raise Stale from None
    if asked.seen != written(diagram.structure) or min(path, default=0) < 0:
        raise Stale
    match asked.action:
        case "series" | "parallel":
            return rearranging.add(diagram, path, asked.action)
        case "k_of_n":
            k = whole_number(asked.value)
            if asked.value and k is None:
                raise Refusal(_("This must be a whole number."))
            return rearranging.make_k_of_n(diagram, path, k)
        case "standby":
            return rearranging.add_standby(diagram, path)
        case "switch":
            return rearranging.set_switch(diagram, path, asked.value)
        case "repeat":
            return rearranging.repeat(diagram, path, asked.value)
        case "delete":
            return rearranging.delete(diagram, path)
    return rearranging.move(diagram, path, -1 if asked.action == "earlier" else 1)
