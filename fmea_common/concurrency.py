"""Limits on concurrent requests, so that exports, imports and solving cannot starve editing.

Every request starts in the quick lane. Slow work gives its place up, and queues for the other.
Polls go through a gate first, one at a time, so that a save never queues behind a crowd of them.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from django.db import connections
from django.utils.translation import gettext as _

from fmea_common.errors import TooManyTries

# More would only queue for Python's lock. Together they must not outnumber PostgreSQL's pool.
QUICK, SLOW = 4, 2
MOST_WAITING, MOST_POLLS = 40, 4
THREADS = QUICK + SLOW + MOST_WAITING + MOST_POLLS + 14

_quick, _slow = threading.Semaphore(QUICK), threading.Semaphore(SLOW)
_admitted = threading.Semaphore(SLOW + MOST_WAITING)
_this_thread = threading.local()
_polling, _polls = threading.Lock(), threading.Semaphore(MOST_POLLS)


@contextmanager
def quick_lane() -> Iterator[None]:
    with _quick:
        _this_thread.lane = "quick"
        try:
            yield
        finally:
            _this_thread.lane = None
            _return_connections()


@contextmanager
def poll_gate() -> Iterator[bool]:
    """Yields False if so many are waiting that this one had better ask again later."""
    if not _polls.acquire(blocking=False):
        yield False
        return
    try:
        with _polling:
            yield True
    finally:
        _polls.release()


@contextmanager
def slow_lane() -> Iterator[None]:
    """Outside a request, or in the slow lane already, it does nothing. Raises TooManyTries."""
    if getattr(_this_thread, "lane", None) != "quick":
        yield
        return
    if not _admitted.acquire(blocking=False):
        raise TooManyTries(_("The server is busy with other large jobs. Try again in a moment."))
    _return_connections()
    _quick.release()
    _this_thread.lane = "slow"
    try:
        with _slow:
            try:
                yield
            finally:
                _return_connections()
    finally:
        _admitted.release()
        _quick.acquire()
        _this_thread.lane = "quick"


def _return_connections() -> None:
    """A thread that waits must not keep one of the pool's few connections."""
    for connection in connections.all(initialized_only=True):
        if connection.vendor == "postgresql" and not connection.in_atomic_block:
            connection.close()
