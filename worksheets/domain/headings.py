"""Column headings and field names, in the course's terms and the active language."""

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from scales.scale_set import SCALES, rating_name
from worksheets.domain.document import Control, Round


def classroom_headings() -> dict[str, str]:
    """The columns before the improved state, in the course's order."""
    return {
        "number": _("No."),
        "part": _("Part"),
        "function": _("Function"),
        "mode": _("Failure mode"),
        "effect": _("Failure effects"),
        "cause": _("Failure cause"),
        "occurrence": _("Occurrence R1"),
        "severity": _("Severity R2"),
        "detection": _("Detection R3"),
        "rpn": "RPN",
        "measure": _("Proposed measure"),
    }


def improved_heading() -> str:
    return _("Improved state after the measures")


def process_headings() -> dict[str, str]:
    classroom = classroom_headings()
    return {
        "function": classroom["function"],
        "mode": classroom["mode"],
        "effect": _("Potential effect"),
        "severity": classroom["severity"],
        "cause": _("Potential cause"),
        "occurrence": classroom["occurrence"],
        "detection": classroom["detection"],
        "controls": _("Current process control"),
        "rpn": "RPN",
    }


def measure_headings() -> dict[str, str]:
    return {
        "rank": _("Rank"),
        "measure": _("Measure"),
        "cause": _("Failure cause"),
        "round": _("Round"),
        "rpn": "RPN",
        "efficiency": rating_name("efficiency"),
        "cost": rating_name("cost"),
        "ppa": "PPA",
        "chosen": _("Chosen"),
        "rationale": _("Why this measure"),
    }


def follow_up_headings() -> dict[str, str]:
    """Shown only for a sheet in which some measure uses them."""
    return {
        "owner": pgettext("of a measure", "Owner"),
        "due": pgettext("of a measure", "Due date"),
        "status": pgettext("of a measure", "Status"),
    }


def notes_heading() -> str:
    return pgettext("on a cause", "Notes")


def status_names() -> dict[str, str]:
    return {
        "open": pgettext("status of a measure", "Open"),
        "done": pgettext("status of a measure", "Done"),
        "dropped": pgettext("status of a measure", "Dropped"),
    }


def level_name(level: str) -> str:
    return (
        classroom_headings()
        | {"control": _("Control"), "round": _("Round"), "measure": _("Measure")}
    )[level]


def field_name(level: str, name: str) -> str:
    if name in SCALES:
        after = _("%(rating)s after the measures") % {"rating": rating_name(name)}
        return after if level == "round" else rating_name(name)
    names = {
        "title": _("Title"),
        "language": _("Language"),
        "explanation": _("Explanation"),
        "rpn_comment": _("Comment on the RPNs"),
        "scales": _("Scales"),
        "system_text": _("Effect on the system"),
        "kind": _("Kind of control"),
        "rationale": _("Why this measure"),
        "chosen": _("Chosen"),
        "notes": notes_heading(),
        **follow_up_headings(),
    }
    return names.get(name) or level_name(level)


def control_kinds() -> dict[str, str]:
    return {
        "prevention": pgettext("kind of control", "Prevention"),
        "detection": pgettext("kind of control", "Detection"),
    }


def controls_text(controls: tuple[Control, ...]) -> str:
    kinds = control_kinds()
    return "\n".join(f"{kinds[one.kind]}: {one.text}" for one in controls if one.text.strip())


def measures_text(round_: Round) -> str:
    """The chosen measures. Several get a bullet each, since one may itself take several lines."""
    texts = [measure.text for measure in round_.chosen_measures]
    return texts[0] if len(texts) == 1 else "\n".join(f"• {text}" for text in texts)
