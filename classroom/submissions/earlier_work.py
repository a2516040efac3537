"""What uploaded files would do to the work that their students have handed in already."""

from collections import defaultdict
from collections.abc import Collection
from typing import Literal

from classroom.grades.student_status import Version, standings
from classroom.models import Assignment
from classroom.submissions.uploads import joins

Fate = Literal["joined", "kept", "replaced"]


class EarlierWork:
    def __init__(self, assignment: Assignment) -> None:
        self.by_entry = {one.entry.pk: one for one in standings(assignment) if one.versions}
        self._authors: dict[int, set[int]] = defaultdict(set)
        for entry, standing in self.by_entry.items():
            for version in standing.versions:
                self._authors[version.submission.pk].add(entry)

    def fates(self, students: Collection[int], *, has_table: bool) -> list[tuple[Version, Fate]]:
        """Of the version that counts for each. One is replaced only by a file of a later time."""
        found = [self.by_entry[one] for one in sorted(students) if one in self.by_entry]
        if found and not has_table:
            last = found[0].versions[-1]
            if joins(last.submission, self._authors[last.submission.pk], students):
                return [(last, "joined")]
        return [
            (one.counting, "kept" if one.counting.submission.picked_at else "replaced")
            for one in found
            if one.counting
        ]
