"""Forms for courses and assignments."""

# These names were released when this package was one module.
from classroom.forms.base import (
    END_OF_DAY,
    YEARS,
    AssignmentForm,
    ClockField,
    CourseForm,
    DayField,
    DueForm,
    PointsField,
    TextField,
    show_refusal,
    time_zones,
)

__all__ = [
    "END_OF_DAY",
    "YEARS",
    "AssignmentForm",
    "ClockField",
    "CourseForm",
    "DayField",
    "DueForm",
    "PointsField",
    "TextField",
    "show_refusal",
    "time_zones",
]
