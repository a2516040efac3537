from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class ClassroomConfig(AppConfig):
    name = "classroom"
    verbose_name = _("Courses")

    def ready(self) -> None:
        from classroom.teams import follow_sheet
        from worksheets.collaboration.sharing import members_changed

        members_changed.connect(follow_sheet)
