"""The reasons for refusing a model. A place is a definition's name, after its file's if needed."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element

from fmea_common.errors import Refusal
from fmea_common.excerpts import excerpt
from fmea_common.translation import gettext as _

_OF_EVENT_TREES = (
    "define-event-tree",
    "define-initiating-event",
    "define-initiating-event-group",
    "define-consequence",
    "define-consequence-group",
    "define-rule",
    "test-initiating-event",
    "test-functional-event",
)


class SeveralTops(Refusal):
    def __init__(self, names: Sequence[str]) -> None:
        message = _("There must be one top gate, or choose with --top. Found: %(names)s.")
        super().__init__(message % {"names": listed(names)})
        self.names = names


def place_of(file: str, name: str) -> str:
    return f"{excerpt(file, 200)}: {excerpt(name, 80)}" if file else excerpt(name, 80)


def refusal(place: str, message: str) -> Refusal:
    return Refusal(f"{place}: {message}")


def unsupported(place: str, element: Element) -> Refusal:
    if element.tag in _OF_EVENT_TREES:
        message = _("Event trees are not supported. Only fault trees can be solved.")
    elif element.tag == "define-substitution":
        message = _(
            "Substitutions are not supported, and leaving them out would change the result."
        )
    elif element.tag.rpartition(":")[2] == "include":
        message = _(
            "Included files are never read. Remove the include, and open the files together."
        )
    else:
        message = _("The element <%(tag)s> is not supported here.") % {"tag": excerpt(element.tag)}
    return refusal(place, message)


def undefined(name: str) -> str:
    return _("“%(name)s” is not defined.") % {"name": excerpt(name)}


def not_valid(value: str) -> str:
    return _("“%(value)s” is not valid here.") % {"value": excerpt(value)}


def wrong_inputs(element: Element) -> str:
    return _("<%(tag)s> has the wrong number of inputs.") % {"tag": element.tag}


def not_one_value() -> str:
    return _("It must contain exactly one formula or value.")


def not_a_probability(value: float) -> str:
    return _("%(value)s is not between 0 and 1.") % {"value": f"{value:.15g}"}


def listed(names: Sequence[str], separator: str = ", ", most: int = 10) -> str:
    return separator.join([*map(excerpt, names[:most]), *(["…"] if len(names) > most else [])])


def too_deep() -> str:
    from reliability.domain import notation

    return notation.too_deep()


def bad_k(k: str, inputs: int) -> str:
    from reliability.domain import notation

    return notation.bad_k(k, inputs)


def too_many() -> Refusal:
    from reliability.domain.diagram import too_many_components

    return Refusal(too_many_components())
