"""Members' roles and their permissions."""

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _


class Role(TextChoices):
    OWNER = "owner", _("Owner")
    EDITOR = "editor", _("Editor")
    VIEWER = "viewer", _("Viewer")
    REVIEWER = "reviewer", _("Instructor")  # a viewer, set by `assignment_rules.py`


# Everyone with a role may read, download and comment.
ANYONE = frozenset(Role)
EDITORS = frozenset({Role.OWNER, Role.EDITOR})
OWNER = frozenset({Role.OWNER})
INVITED = (Role.EDITOR, Role.VIEWER)
