"""An example for each level of the course's detection scale, which has only names."""

from django.utils.translation import gettext_lazy as _

DETECTION_EXAMPLES = (
    _("The faulty part cannot be fitted, or the machine stops by itself."),
    _("A sensor checks it all the time and gives an alarm."),
    _("Every piece passes an automatic test."),
    _("Every piece is checked by hand with a gauge."),
    _("It is measured on samples, or at regular services."),
    _("Every piece is looked over by eye."),
    _("A few samples are looked over by eye."),
    _("Nobody checks, but a noise or a smell may give it away."),
    _("It can be found only by taking the product apart."),
    _("There is no check and no sign before it fails."),
)
