"""Django's SQLite backend, in which writers queue on a file lock.

Left to SQLite, a writer that has to wait sleeps ever longer, while later ones pass it.
"""

import sys
from pathlib import Path
from typing import IO, Any

from django.db.backends.sqlite3 import base

if sys.platform != "win32":
    import fcntl


class DatabaseWrapper(base.DatabaseWrapper):
    _turn: IO[bytes] | None = None  # closing it lets the next writer in

    def _start_transaction_under_autocommit(self) -> None:
        try:
            if sys.platform != "win32" and not self.is_in_memory_db():
                self._turn = Path(f"{self.settings_dict['NAME']}-turn").open("ab", buffering=0)  # noqa: SIM115
                fcntl.flock(self._turn, fcntl.LOCK_EX)
            super()._start_transaction_under_autocommit()  # type: ignore[misc]
        except BaseException:
            self._end_turn()
            raise

    def _end_turn(self) -> None:
        if self._turn:
            self._turn.close()
            self._turn = None

    def set_autocommit(self, autocommit: bool, *args: Any, **kwargs: Any) -> None:
        """Django switches it back on when a transaction has ended, either way."""
        if autocommit:
            self._end_turn()
        super().set_autocommit(autocommit, *args, **kwargs)

    def close(self) -> None:
        try:
            super().close()
        finally:
            self._end_turn()
