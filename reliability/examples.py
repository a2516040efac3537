"""The worked examples, in the active language. The first three are the course's."""

from django.utils.translation import gettext as _

from reliability.domain.diagram import Component, Diagram
from reliability.domain.notation import read_notation
from reliability.domain.values import shown


def _example(title: str, text: str, values: dict[str, float], **more: str) -> Diagram:
    components = {name: Component(value=shown(value)) for name, value in values.items()}
    return Diagram(
        title=title, time="1000", components=components, structure=read_notation(text), **more
    )


def _changed(diagram: Diagram, **changes: dict[str, str]) -> Diagram:
    return diagram.changed(
        components={
            name: one.model_copy(update=changes.get(name))
            for name, one in diagram.components.items()
        }
    )


def examples() -> dict[str, Diagram]:
    pumps = _example(
        _("Motor, valve and two pumps"),
        "R1 - R2 - (R3 | R4)",
        {"R1": 0.8, "R2": 0.7, "R3": 0.6, "R4": 0.9},
    )
    labels = {"R1": _("Motor"), "R2": _("Valve"), "R3": _("Pump") + " 1", "R4": _("Pump") + " 2"}
    five = {"R1": 0.95, "R2": 0.93, "R3": 0.8, "R4": 0.85, "R5": 0.88}
    unknown = _example(
        _("Find R2"),
        "(R1 | R2) | (R3 - R4)",
        {"R1": 0.8, "R2": 0, "R3": 0.7, "R4": 0.6},
        target=shown(0.9),
    )
    rates = {"S1": 1e-4, "S2": 1e-4, "S3": 1e-4, "C": 2e-5}
    sensors = _example(_("Two of three sensors, and a controller"), "2/(S1, S2, S3) - C", rates)
    return {
        "pumps": _changed(pumps, **{name: {"label": label} for name, label in labels.items()}),
        "five": _example(_("Five components"), "R1 - (R3 | R4) | R2 - R5", five),
        "unknown": _changed(unknown, R2={"kind": "unknown", "value": ""}),
        "bridge": _example(
            _("Bridge"), "A - B | C - D | A - E - D | C - E - B", dict.fromkeys("ABCDE", 0.9)
        ),
        "rates": _changed(sensors, **{name: {"kind": "failure_rate"} for name in rates}),
    }
