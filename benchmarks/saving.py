"""Saving one rating, over HTTP, against a bare logged-in view that updates one row."""

from itertools import cycle
from uuid import uuid4

from benchmarks.measuring import report, side_by_side
from benchmarks.samples import new_user, sample_sheet
from benchmarks.serving import Connection, running_server
from worksheets.models import Cause, Sheet


class Rater:
    """Changes one cause's occurrence again and again, as the editor does."""

    def __init__(self, connection: Connection, sheet: Sheet) -> None:
        self.connection, self.sheet, self.revision = connection, sheet, sheet.revision
        # One with a round and a measure, whose results must be worked out too.
        self.cause = Cause.objects.filter(sheet=sheet, rounds__isnull=False)[0]
        self.rating = self.cause.occurrence or 0

    def __call__(self) -> None:
        expected, self.rating = self.rating, self.rating % 10 + 1
        step = {"action": "set", "level": "cause", "id": self.cause.pk, "field": "occurrence"}
        edit = {"id": uuid4(), "steps": [step | {"value": self.rating, "expected": expected}]}
        body = {"user": self.sheet.owner_id, "since": self.revision, "edits": [edit]}
        answer = self.connection.post(f"/sheets/{self.sheet.pk}/edits/", body)
        if str(self.cause.pk) not in answer["update"]["results"]:
            raise RuntimeError(f"The rating was not saved: {answer}")
        self.revision = answer["update"]["revision"]


def run() -> None:
    user = new_user()
    small, large, other = (sample_sheet(rows, user) for rows in (10, 5_000, 10))
    cause, ratings = Cause.objects.filter(sheet=other)[0], cycle(range(1, 11))
    with running_server() as server:
        connection = Connection([server], user)
        bare, in_small, in_large = side_by_side(
            lambda: connection.post(f"/bare/{cause.pk}/{next(ratings)}/"),
            Rater(connection, small),
            Rater(connection, large),
            rounds=500,
        )
    report("a rating / a bare update", in_small, bare, 2)
    report("a rating in 5,000 rows / in 10", in_large, in_small, 1.3)
