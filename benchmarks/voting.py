"""300 phones vote within ten seconds, while the projector refreshes and other people edit."""

import random
import time
from concurrent.futures import ThreadPoolExecutor

from django.utils import timezone

from benchmarks.measuring import report
from benchmarks.samples import new_user
from benchmarks.serving import Connection, running_server
from benchmarks.tabs import catch_up, idle_p95, open_tabs, p95
from classroom import assignments, courses
from classroom.live import votes
from classroom.stories.story import COLUMNS, RATINGS

PHONES, SECONDS, WORKERS = 300, 10, 2
POLL_EVERY, REFRESH_EVERY = 3, 2  # as in templates/classroom/live/
EDITORS = 30


def _sleep_until(moment: float) -> None:
    time.sleep(max(0, moment - time.monotonic()))


def run() -> None:
    teacher, students = new_user(), [new_user() for _ in range(PHONES)]
    teacher.is_instructor = True
    course = courses.create_course(by=teacher, name="Voting")
    assignment = assignments.create_assignment(course=course, title="FMEA", due=timezone.now())
    for student in students:
        courses.join_course(course=course, user=student)
    row = dict.fromkeys(COLUMNS, "Wear")
    vote = votes.start_vote(course=course, row=row, scales=assignment.scales)
    url, stage, rng = f"/courses/{course.pk}/vote/", votes.stage_of(vote), random.Random(1)
    cast = {one.pk: tuple(rng.randint(1, 10) for _name in RATINGS) for one in students}

    def phone(connection: Connection, user_id: int) -> float:
        own = random.Random(user_id)
        first_poll, voting_at = own.uniform(0, POLL_EVERY), own.uniform(0, SECONDS - 1)
        polls = [first_poll + at for at in range(0, SECONDS, POLL_EVERY)]
        for moment in sorted([*polls, voting_at]):
            _sleep_until(start + moment)
            if moment == voting_at:
                ratings = dict(zip(RATINGS, cast[user_id], strict=True))
                connection.send("POST", url, {"stage": stage, **ratings})
                voted = time.monotonic() - start
            else:
                connection.send("GET", f"{url}poll/?stage={stage}")
        return voted

    def project(connection: Connection) -> None:
        for moment in range(0, SECONDS, REFRESH_EVERY):
            _sleep_until(start + moment)
            connection.send("GET", f"/assignments/{assignment.pk}/projector/?show=vote")

    with running_server(WORKERS) as server, ThreadPoolExecutor(PHONES + EDITORS + 1) as pool:
        tabs = open_tabs([server])
        catch_up(tabs)
        idle = idle_p95(tabs)
        links = {one.pk: Connection([server], one) for one in (*students, teacher)}
        start = time.monotonic() + 1
        projector = pool.submit(project, links.pop(teacher.pk))
        phones = [pool.submit(phone, link, user_id) for user_id, link in links.items()]

        def edit(at: int) -> list[float]:
            """Ten edits a second in all, each timed from when it was due."""
            times = []
            for turn in range(at, SECONDS * 10, EDITORS):
                _sleep_until(due := start + turn / 10)
                tabs[at].edit()
                times.append((time.monotonic() - due) * 1000)
            return times

        busy = [taken for times in pool.map(edit, range(EDITORS)) for taken in times]
        last = max(one.result() for one in phones)
        projector.result()
    stored = {one[0]: one[1:] for one in vote.ballots.values_list("entry__user", *RATINGS)}
    report("p95 of an edit while 300 vote / on the idle server", p95(busy), idle, 5)
    report("the last vote is in / ten seconds", last, SECONDS, 1, "s")
    print(f"  votes lost: {sum(stored.get(user) != ratings for user, ratings in cast.items())}")
