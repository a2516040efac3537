from django.apps import AppConfig


class ClassroomConfig(AppConfig):
    name = "classroom"

    def ready(self) -> None:
        from classroom.teams import follow_sheet
        from worksheets.sharing import members_changed

        members_changed.connect(follow_sheet)
