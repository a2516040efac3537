"""The reasons for refusing a model that several parts of the reader give."""

from xml.etree.ElementTree import Element

from fmea_common.errors import Refusal
from fmea_common.excerpts import excerpt
from fmea_common.translation import gettext as _


class SeveralTops(Refusal):
    def __init__(self, names: str) -> None:
        message = _("There must be one top gate, or choose with --top. Found: %(names)s.")
        super().__init__(message % {"names": names})
        self.names = names


def refusal(place: str, message: str) -> Refusal:
    return Refusal(f"{excerpt(place, 80)}: {message}")


def unsupported(place: str, element: Element) -> Refusal:
    return refusal(
        place, _("The element <%(tag)s> is not supported here.") % {"tag": excerpt(element.tag)}
    )


def too_deep() -> str:
    from reliability.domain import notation

    return notation.too_deep()


def bad_k(k: str, inputs: int) -> str:
    from reliability.domain import notation

    return notation.bad_k(k, inputs)


def too_many() -> Refusal:
    from reliability.domain.diagram import too_many_components

    return Refusal(too_many_components())
