"""Services for the components that a course adds to the library."""

from django.contrib.auth.base_user import AbstractBaseUser
from django.db import transaction
from django.utils.translation import gettext as _

from classroom.access import courses_of
from classroom.models import NAME_LIMIT, Course, CourseComponent
from fmea_common.errors import Refusal
from worksheets.coach.library import Component
from worksheets.coach.own_components import component_from
from worksheets.domain.document import Document
from worksheets.models import Sheet

MOST_COMPONENTS = 200


@transaction.atomic
def add_components(*, course: Course, document: Document) -> int:
    """One for each part that has a failure mode. It replaces one of the same name."""
    parts = [part for part in document.parts if part.text.strip() and component_from(part).modes]
    if not parts:
        raise Refusal(_("This sheet has no named part with a failure mode."))
    Course.objects.select_for_update().get(pk=course.pk)
    by_name: dict[str, list[object]] = {}
    for part in parts:
        by_name.setdefault(part.text.strip()[:NAME_LIMIT], []).extend(part.functions)
    if (
        len(by_name.keys() | set(course.components.values_list("name", flat=True)))
        > MOST_COMPONENTS
    ):
        message = _("A course can have at most %(limit)d components of its own.")
        raise Refusal(message % {"limit": MOST_COMPONENTS})
    for name, functions in by_name.items():
        whole = parts[0].model_copy(update={"text": name, "functions": tuple(functions)})
        course.components.update_or_create(
            name=name, defaults={"part_json": whole.model_dump_json()}
        )
    return len(by_name)


def remove_component(*, course: Course, component_id: int) -> None:
    course.components.filter(pk=component_id).delete()


def offer_components(
    sheet: Sheet | None = None, user: AbstractBaseUser | None = None, **signal: object
) -> list[Component]:
    """Those of a sheet's courses, or of a user's."""
    courses = courses_of(user) if user else Course.objects.filter(assignments__teams__sheet=sheet)
    return [one.component for one in CourseComponent.objects.filter(course__in=courses)]
