"""What the results for a diagram assume, in words."""

from django.utils.translation import gettext as _

from reliability.domain.diagram import Diagram
from reliability.domain.structure import standby_groups


def assumptions(diagram: Diagram) -> list[str]:
    """Only for Weibull lives, standby and repair, and only if the diagram uses them."""
    used, found = diagram.used.values(), []
    has_standby = bool(standby_groups(diagram.structure))
    if any(component.weibull for component in used):
        found.append(
            _(
                "A Weibull component is new when it starts. With a shape above 1 it wears out, "
                "with 1 its failure rate is constant, and below 1 it tends to fail early."
            )
        )
    if has_standby:
        found.append(
            _(
                "In cold standby, a waiting unit neither ages nor fails. A switch-over takes no "
                "time, and if it fails, the group fails."
            )
        )
    if not any(component.has_rate and component.mttr for component in used):
        return found
    if has_standby:
        found.append(_("There is no availability, because standby units depend on each other."))
    elif all(component.has_rate and component.mttr for component in used):
        found.append(
            _(
                "Availability is the long-run share of time in which the system works. Each "
                "component is repaired independently, as soon as it fails, and is then as good "
                "as new. Reliability and MTTF assume no repair."
            )
        )
    else:
        found.append(_("Availability needs a failure rate and an MTTR for every component."))
    return found


def standby_note(diagram: Diagram) -> str:
    """For the fault tree, the cut sets and the importances."""
    if not standby_groups(diagram.structure):
        return ""
    return _("A fault tree cannot express cold standby, so each standby group is one event.")
