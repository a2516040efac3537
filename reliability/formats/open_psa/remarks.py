"""What a user must know to read a model's result rightly."""

from collections.abc import Collection, Iterator

from fmea_common.excerpts import excerpt
from fmea_common.translation import gettext as _
from reliability.formats.open_psa.events import Events
from reliability.formats.open_psa.refusals import listed
from reliability.solver.fault_tree import ALWAYS, NEVER, Gate


def remarks_on(top: Gate, events: Events, used: Collection[int]) -> Iterator[str]:
    if top == ALWAYS:
        yield _("With these house events and constants, the top event always happens.")
    if top == NEVER:
        yield _("With these house events and constants, the top event never happens.")
    uncertain = {
        events.names[node]: failure.distributions
        for node, failure in events.failures.items()
        if failure.distributions and node in used
    }
    if uncertain:
        message = _(
            "Each distribution is replaced by its mean, so the result shows no uncertainty. "
            "This concerns: %(names)s."
        )
        yield message % {"names": listed(list(uncertain), most=5)}
    if any("histogram" in tags for tags in uncertain.values()):
        yield _(
            "A histogram is read as Open-PSA defines it: a bin’s value is weighted by its width. "
            "SCRAM takes the value as a weight, so its result differs."
        )
    if any(failure.is_converted for node, failure in events.failures.items() if node in used):
        yield _(
            "Years and FIT are converted to hours: a year is 8760 hours, and 1 FIT is one failure "
            "in 10⁹ hours. SCRAM does not convert them, so its result may differ."
        )
    if common := [node for node in events.common if node in used]:
        message = _(
            "A name such as “%(name)s” stands for a common cause that fails these members "
            "together. A member’s own name stands for its independent failure."
        )
        yield message % {"name": excerpt(events.names[common[0]], 120)}
