"""Turn an Open-PSA fault tree into a block diagram with the same probability of failure.

Our own export also holds what was typed. That is used only where it agrees with the tree's numbers,
since the file may have been edited in another program.
"""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from decimal import Context, Decimal
from itertools import count

from django.utils.translation import gettext as _

from fmea_common.errors import Refusal
from fmea_common.validation import clean_text, excerpt, validate
from reliability.domain.diagram import NAME_LIMIT, Component, Diagram, check_name
from reliability.domain.structure import DEEPEST, MOST_BLOCKS, Block, Group
from reliability.domain.values import amount, localised, values_of
from reliability.formats.open_psa import Model, Notes
from reliability.formats.open_psa.votes import with_votes_restored
from reliability.solver.decision_diagrams import NODE_LIMITS
from reliability.solver.fault_tree import Chance, bottom_up
from reliability.working.solution import solve
from worksheets.domain.document import TITLE_LIMIT

_TYPED = ("kind", "value", "trials", "shape", "mttr")
_EXACT = Context(prec=400)  # enough for 1 − p, with any float p


class NotDrawable(Exception):
    """The tree is valid, but no diagram can hold it. The message is one sentence that says why."""


def diagram_from_tree(model: Model, node_limits: Sequence[int] = NODE_LIMITS) -> Diagram:
    """Raises NotDrawable."""
    tree = model.tree
    if not tree.is_coherent:
        raise NotDrawable(
            _("This tree is not drawn, because a block diagram cannot show NOT or XOR gates.")
        )
    if not tree.gates[tree.top].inputs:
        raise NotDrawable(_("This tree is not drawn, because no basic event affects its result."))
    names = _names(model, used_events(model))
    structure = _structure(model, names)
    heading = _heading(model, list(names))
    components = {
        name: _component(model, event, name, heading.time) for event, name in names.items()
    }
    diagram = heading.changed(components=components, structure=structure)
    return _with_unknown(diagram, model, names, node_limits)


def used_events(model: Model) -> list[int]:
    tree = model.tree
    return [node for node in bottom_up(tree.gates, tree.top) if node not in tree.gates]


def notes_of(model: Model, node: int) -> Notes:
    return model.notes.get(node, Notes())


def _structure(model: Model, names: Mapping[int, str]) -> Block:
    """A shared gate is built once and only counted again: written out, it may double each level."""
    gates = with_votes_restored(model)
    built: dict[int, Block] = dict(names)
    sizes, depths = dict.fromkeys(names, 1), dict.fromkeys(names, 0)
    for node in bottom_up(gates, model.tree.top):
        if node not in gates:
            continue
        inputs = gates[node].inputs
        k, own = len(inputs) - gates[node].needed + 1, int(len(inputs) > 1)
        sizes[node] = own + sum(sizes[member] for member in inputs)
        depths[node] = own + max(depths[member] for member in inputs)
        if sizes[node] > MOST_BLOCKS:
            message = _(
                "This tree is not drawn, because with its shared gates written out it has more "
                "than the limit of %(limit)d blocks."
            )
            raise NotDrawable(message % {"limit": MOST_BLOCKS})
        if depths[node] > DEEPEST:
            message = _(
                "This tree is not drawn, because its gates are nested more than %(limit)d deep."
            )
            raise NotDrawable(message % {"limit": DEEPEST})
        if 1 < k < len(inputs) or notes_of(model, node).ours.get("kind") == "k_of_n":
            group = Group("k_of_n", (), k)
        else:
            group = Group("parallel" if k == 1 else "series", ())
        built[node] = group.having([built[member] for member in inputs])
    return built[model.tree.top]


def _one_line(text: str, limit: int) -> str:
    return excerpt(clean_text(" ".join(text.split())[: 2 * limit], 8 * limit), limit)


def _original_name(model: Model, event: int) -> str:
    return notes_of(model, event).ours.get("name") or model.tree.events[event]


def _names(model: Model, events: Sequence[int]) -> dict[int, str]:
    """A different name for each event. Those that need no change are given out first."""
    taken: dict[str, int] = {}
    for event in events:
        with suppress(Refusal):
            check_name(name := _original_name(model, event))
            taken.setdefault(name, event)
    numbers = count(2)
    for event in sorted({*events} - {*taken.values()}):
        printable = "".join(
            sign if sign.isprintable() else " "
            for sign in _original_name(model, event)[:TITLE_LIMIT]
        )
        name = stem = _one_line(printable, NAME_LIMIT - 6) or "R"
        while name in taken:
            name = f"{stem}_{next(numbers)}"
        taken[name] = event
    return {event: name for name, event in taken.items()}


def _amount_text(value: float) -> str | None:
    """As it would be typed, or None if a diagram cannot hold it."""
    text = repr(value).removesuffix(".0")
    for candidate in (text, f"{text}0"):  # 1.125 would be refused as ambiguous
        with suppress(ValueError):
            if float(amount(candidate)) == value:
                return localised(candidate)
    return None


def _heading(model: Model, events: Sequence[int]) -> Diagram:
    """The title, the time and the target."""
    times = Counter(
        model.hours[event]
        for event in events
        if model.rates[event] is not None or event in model.weibulls
    )
    hours = times.most_common(1)[0][0] if times else None
    notes = model.heading
    plain = Diagram(
        title=_one_line(notes.label, TITLE_LIMIT),
        time="" if hours is None else _amount_text(hours) or "",
    )
    if "version" not in notes.ours:
        return plain
    with suppress(Refusal):
        typed = validate(Diagram, {key: notes.ours.get(key) for key in ("title", "time", "target")})
        if notes.label != (typed.title.strip() or "system"):
            typed = typed.changed(title=plain.title)
        typed_hours = values_of(typed, complete=False).time
        return typed if hours in (None, typed_hours) else typed.changed(time=plain.time)
    return plain


def _label(model: Model, event: int, name: str) -> str:
    notes, original = notes_of(model, event), _original_name(model, event)
    if name != original:
        parts = dict.fromkeys(filter(None, (original, notes.label)))
        return _one_line(": ".join(parts), TITLE_LIMIT)
    typed = notes.ours.get("label", "")
    if notes.label == (typed.strip() or notes.ours.get("name", "")).strip():
        with suppress(Refusal):
            return validate(Component, {"label": typed}).label
    return _one_line(notes.label, TITLE_LIMIT)


def _as_typed(ours: Mapping[str, str]) -> dict[str, str | None]:
    return {key: ours[key] for key in _TYPED if key in ours}


def _agree(first: Chance, second: Chance) -> bool:
    return math.isclose(first.fails, second.fails, rel_tol=1e-12)


def _component(model: Model, event: int, name: str, time: str) -> Component:
    """The first of these that gives the event's probability: as typed, a life, a reliability."""
    chance, rate, ours = model.chances[event], model.rates[event], notes_of(model, event).ours
    candidates: list[dict[str, str | None]] = []
    if ours.get("kind", "unknown") != "unknown":
        candidates.append(_as_typed(ours))
    if rate is not None:
        candidates.append({"kind": "failure_rate", "value": _amount_text(rate)})
    if weibull := model.weibulls.get(event):
        shape, scale = weibull
        shape_text = localised(repr(shape).removesuffix(".0"))
        candidates.append({"kind": "weibull", "shape": shape_text, "value": _amount_text(scale)})
    complement = _EXACT.subtract(1, Decimal(repr(chance.fails))).normalize(_EXACT)
    candidates.append({"value": localised(f"{complement:f}")})
    label = _label(model, event, name)
    for candidate in candidates:
        with suppress(Refusal):
            component = validate(Component, {"label": label, **candidate})
            values = values_of(Diagram(time=time, components={name: component}, structure=name))
            if (
                _agree(values.chances[name], chance)
                and values.rates.get(name) in (None, rate)
                and values.weibulls.get(name) in (None, weibull)
            ):
                return component
    message = _(
        "This tree is not drawn, because the probability of “%(name)s” is too small for a "
        "component to hold."
    )
    raise NotDrawable(message % {"name": excerpt(model.tree.events[event])})


def _with_unknown(
    diagram: Diagram, model: Model, names: Mapping[int, str], node_limits: Sequence[int]
) -> Diagram:
    """An unknown was exported as its answer. It is unknown again if it still has that answer."""
    unknowns = (event for event in names if notes_of(model, event).ours.get("kind") == "unknown")
    if (event := next(unknowns, None)) is None:
        return diagram
    name, ours = names[event], notes_of(model, event).ours
    with suppress(Refusal):
        unknown = validate(Component, {"label": diagram.components[name].label, **_as_typed(ours)})
        asked = diagram.changed(components=diagram.components | {name: unknown})
        solution = solve(asked, working=False, further=False, node_limits=node_limits)
        if _agree(solution.components[name], model.chances[event]):
            return asked
    return diagram
