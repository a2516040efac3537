"""Filters for the measures' owners, due dates and statuses, and the causes' notes."""

import datetime
from collections.abc import Iterable

from django import template

from worksheets.analysis.overview import RankedMeasure
from worksheets.domain.document import Measure
from worksheets.domain.headings import status_names
from worksheets.domain.rows import Line, Row

register = template.Library()


@register.filter
def with_follow_up(ranked: Iterable[RankedMeasure]) -> list[RankedMeasure]:
    return [one for one in ranked if one.measure.has_follow_up]


@register.filter
def status_name(measure: Measure) -> str:
    return status_names()[measure.status]


@register.filter
def is_overdue_on(measure: Measure, today: datetime.date) -> bool:
    return measure.is_overdue(today)


@register.filter
def rows_with_notes(lines: Iterable[Line]) -> list[Row]:
    return [line.row for line in lines if "cause" in line.spans and line.row.cause.notes.strip()]
