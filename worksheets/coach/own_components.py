"""Turn the parts of an instructor's sheet into components, leaving out ratings and effects."""

from collections.abc import Iterable

from worksheets.coach.library import Component, TypicalCause, TypicalMode
from worksheets.domain.document import Cause, Control, Measure, Part


def _texts(nodes: Iterable[Control | Measure]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, (node.text.strip() for node in nodes))))


def _typical(cause: Cause) -> TypicalCause:
    measures = (one for round_ in cause.rounds for one in round_.measures)
    return TypicalCause(cause.text.strip(), _texts(cause.controls), _texts(measures))


def component_from(part: Part, key: str = "") -> Component:
    """A mode that stands twice is listed once, with the causes of both."""
    modes: dict[str, dict[str, TypicalCause]] = {}
    for mode in (mode for function in part.functions for mode in function.modes):
        causes = (_typical(cause) for effect in mode.effects for cause in effect.causes)
        known = modes.setdefault(mode.text.strip(), {})
        known |= {one.text: one for one in causes if one.text and one.text not in known}
    name, functions = part.text.strip(), (one.text.strip() for one in part.functions)
    return Component(
        key=key,
        name=name,
        function="; ".join(filter(None, functions)),
        words=(name,),
        modes=tuple(
            TypicalMode(text=text, kind="", causes=tuple(causes.values()))
            for text, causes in modes.items()
            if text
        ),
    )
