from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class ClassroomConfig(AppConfig):
    name = "classroom"
    verbose_name = _("Courses")

    def ready(self) -> None:
        from classroom.components import offer_components
        from classroom.lti.changes import watch_grades
        from classroom.teams import follow_sheet
        from worksheets.collaboration.sharing import members_changed
        from worksheets.library_use import components_wanted

        members_changed.connect(follow_sheet)
        components_wanted.connect(offer_components)
        watch_grades()  # which also loads the models of classroom.lti
