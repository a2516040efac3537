"""Read and write the diagram document as JSON."""

from contextlib import suppress
from typing import Annotated, Any, Literal

from django.utils.translation import gettext as _
from pydantic import BeforeValidator, StrictBool

from fmea_common.errors import Invalid, Path, Problem, invalid
from fmea_common.json_text import parse_json_file, with_version
from fmea_common.validation import Frozen, clean_text, excerpt, validate
from reliability.domain import values
from reliability.domain.diagram import Component, Diagram, Kind, Title, check_name, check_size
from reliability.domain.notation import bad_k, too_deep
from reliability.domain.standby import fault_in_units
from reliability.domain.structure import DEEPEST, Block, Group, structure_data

FORMAT, VERSION = "fmea-rbd", 1


def _typed(value: object) -> str:
    """A number from a file is never one with a thousands mark, so it is written unlike one."""
    if type(value) is float and str(value)[-4:-3] == "." and "e" not in str(value) and value >= 1:
        return f"{value}0"
    return clean_text(str(value) if type(value) in (int, float) else value, 100).strip()


Number = Annotated[str | float | None, BeforeValidator(_typed)]


class WeibullData(Frozen):
    shape: Number
    scale: Number


class ComponentData(Frozen):
    label: Title = ""
    reliability: Number = None
    failure_rate: Number = None
    mtbf: Number = None
    successes: Number = None
    trials: Number = None
    unknown: StrictBool = False
    weibull: WeibullData | None = None
    mttr: Number = None


class DiagramData(Frozen):
    """`structure` is a name, or has one key: `series`, `parallel`, `k_of_n` or `standby`."""

    ignored_keys = frozenset({"id", "revision", "sheet"})  # which the API adds

    format: Literal["fmea-rbd"]
    version: Literal[1]
    title: Title = ""
    time: Number = None
    target: Number = None
    components: dict[str, ComponentData]
    structure: Any


def _fail(path: Path, message: str) -> Invalid:
    return Invalid([Problem(path, message)])


def _component(name: str, data: ComponentData) -> Component:
    check_name(name)
    given: dict[Kind, object] = {
        "reliability": data.reliability,
        "failure_rate": data.failure_rate,
        "mtbf": data.mtbf,
        "test": data.successes or data.trials,
        "weibull": data.weibull,
        "unknown": data.unknown or None,
    }
    kinds = [kind for kind, value in given.items() if value is not None]
    if len(kinds) > 1:
        message = _(
            "Give only one of: reliability, failure_rate, weibull, successes with trials, unknown."
        )
        raise _fail(("components", name), message)
    if data.mttr and data.failure_rate is None and data.mtbf is None:
        message = _("A repair time needs a failure_rate or an mtbf beside it.")
        raise _fail(("components", name, "mttr"), message)
    shape, scale = (data.weibull.shape, data.weibull.scale) if data.weibull else ("", "")
    value = data.reliability or data.failure_rate or data.mtbf or data.successes or scale
    return Component(
        label=data.label,
        kind=kinds[0] if kinds else "reliability",
        value=str(value or ""),
        trials=str(data.trials or ""),
        shape=str(shape),
        mttr=str(data.mttr or ""),
    )


def _switch(given: object, path: Path) -> float:
    try:
        return 1.0 if given is None else values.probability(str(given).strip()).works
    except ValueError as error:
        raise _fail(path, str(error)) from None


def _standby(data: object, names: Any, path: Path, depth: int) -> Block:
    if not isinstance(data, dict) or data.keys() - {"switch"} != {"of"}:
        raise _fail(path, _("This must have the key of, and may have the key switch."))
    if not isinstance(data["of"], list) or not data["of"]:
        raise _fail(path, _("A group must have a list of at least one block."))
    units = [
        read_structure(unit, names, (*path, "of", index), depth + 1)
        for index, unit in enumerate(data["of"])
    ]
    if fault := fault_in_units(units):
        raise _fail((*path, "of"), fault)
    switch = _switch(data.get("switch"), (*path, "switch"))
    return Group("standby", (), switch=switch).having(units)


def read_structure(data: object, names: Any, path: Path = ("structure",), depth: int = 0) -> Block:
    if isinstance(data, str):
        if data not in names:
            raise _fail(
                path, _("There is no component named “%(name)s”.") % {"name": excerpt(data)}
            )
        return data
    if (
        not isinstance(data, dict)
        or len(data) != 1
        or not data.keys() <= {"series", "parallel", "k_of_n", "standby"}
    ):
        raise _fail(
            path,
            _("This must be a component’s name, or one of: series, parallel, k_of_n, standby."),
        )
    if depth >= DEEPEST:
        raise _fail(("structure",), too_deep())
    [(kind, members)] = data.items()
    k, path = 0, (*path, kind)
    if kind == "standby":
        return _standby(members, names, path, depth)
    if kind == "k_of_n":
        if not isinstance(members, dict) or members.keys() != {"k", "of"}:
            raise _fail(path, _("This must have the keys k and of."))
        k, members = members["k"], members["of"]
    if not isinstance(members, list) or not members:
        raise _fail(path, _("A group must have a list of at least one block."))
    if kind == "k_of_n" and (type(k) is not int or not 1 <= k <= len(members)):
        raise _fail((*path, "k"), bad_k(k, len(members)))
    inner = (*path, "of") if kind == "k_of_n" else path
    read = [
        read_structure(one, names, (*inner, index), depth + 1) for index, one in enumerate(members)
    ]
    return Group(kind, (), k).having(read)


def parse_diagram(data: object) -> Diagram:
    """Its values are not looked at yet: `values_of` does that. Raises Refusal."""
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise invalid(
            "format",
            _("This is not a diagram: its format must be “%(format)s”.") % {"format": FORMAT},
        )
    given = validate(DiagramData, with_version(data, VERSION))
    structure = read_structure(given.structure, given.components)
    check_size(structure)
    components = {name: _component(name, one) for name, one in given.components.items()}
    diagram = Diagram(
        title=given.title,
        time=str(given.time or ""),
        target=str(given.target or ""),
        components=components,
        structure=structure,
    )
    if unused := components.keys() - diagram.used.keys():
        raise _fail(("components", min(unused)), _("This component is not in the structure."))
    return diagram


def read_diagram_file(content: bytes) -> Diagram:
    """Raises Refusal."""
    return parse_diagram(parse_json_file(content))


def _plain(text: str, *, chance: bool = False) -> object:
    """As a number if it is one. What is not stays as it was typed, so that nothing is lost."""
    try:
        value = values.probability(text).works if chance else float(values.amount(text))
    except ValueError:
        return text
    return int(value) if value.is_integer() and value < 1e15 else value


def _component_data(component: Component) -> dict[str, object]:
    data: dict[str, object] = {"label": component.label} if component.label else {}
    if component.kind == "unknown":
        return data | {"unknown": True}
    if component.kind == "test":
        return data | {"successes": _plain(component.value), "trials": _plain(component.trials)}
    if life := component.weibull:
        return data | {"weibull": {"shape": _plain(life.shape), "scale": _plain(life.scale)}}
    repair = {"mttr": _plain(component.mttr)} if component.has_rate and component.mttr else {}
    if component.kind == "mtbf":
        with suppress(ValueError):
            return data | {"failure_rate": values.rate_of(component)} | repair
    if not component.value and not repair:
        return data
    value = _plain(component.value, chance=component.kind == "reliability")
    return data | {component.kind: value} | repair


def diagram_data(diagram: Diagram) -> dict[str, Any]:
    optional = {"time": _plain(diagram.time), "target": _plain(diagram.target, chance=True)}
    return {
        "format": FORMAT,
        "version": VERSION,
        "title": diagram.title,
        **{key: value for key, value in optional.items() if value != ""},
        "components": {name: _component_data(one) for name, one in diagram.used.items()},
        "structure": structure_data(diagram.structure),
    }
