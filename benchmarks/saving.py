"""Saving one rating, as htmx posts it, against a bare logged-in view that updates one row."""

from itertools import cycle
from typing import Any
from uuid import uuid4

from benchmarks.measuring import report, side_by_side
from benchmarks.samples import new_user, sample_sheet
from benchmarks.serving import Connection, result_in, running_server
from worksheets.models import Cause, Sheet


def rating_form(cause: Cause, value: int, expected: int | None) -> dict[str, Any]:
    cell = {"level": "cause", "node": cause.pk, "field": "occurrence"}
    return {"edit": uuid4(), **cell, "value": value, "expected": expected or "", "merge": ""}


class Rater:
    """Changes one cause's occurrence again and again, as the editor does."""

    def __init__(self, connection: Connection, sheet: Sheet) -> None:
        self.connection, self.sheet, self.revision = connection, sheet, sheet.revision
        # One with a round and a measure, whose results must be worked out too.
        self.cause = Cause.objects.filter(sheet=sheet, rounds__isnull=False)[0]
        self.rating = self.cause.occurrence or 0

    def __call__(self) -> None:
        expected, self.rating = self.rating, self.rating % 10 + 1
        form = rating_form(self.cause, self.rating, expected) | {"since": self.revision}
        answer = self.connection.send("POST", f"/sheets/{self.sheet.pk}/edits/", form)
        if f'id="rpn-{self.cause.pk}"'.encode() not in answer:
            raise RuntimeError(f"The rating was not saved: {answer!r}")
        self.revision = result_in(answer)["update"]["revision"]


def run() -> None:
    user = new_user()
    small, large, uncoached, other = (sample_sheet(rows, user) for rows in (10, 5_000, 10, 10))
    Sheet.objects.filter(pk=uncoached.pk).update(shows_marks=False)
    cause, ratings = Cause.objects.filter(sheet=other)[0], cycle(range(1, 11))
    with running_server() as server:
        connection = Connection([server], user)
        bare, in_small, in_large, without_coach = side_by_side(
            lambda: connection.post(f"/bare/{cause.pk}/{next(ratings)}/"),
            Rater(connection, small),
            Rater(connection, large),
            Rater(connection, uncoached),
            rounds=500,
        )
    report("a rating / a bare update", in_small, bare, 1.7)
    report("a rating in 5,000 rows / in 10", in_large, in_small, 1.3)
    report("a rating with the coach on / off", in_small, without_coach, 1.05)
