"""Courses, assignments, hand-ins and grades."""

import fmea_common.moved_modules  # noqa: F401 - keeps released import paths working
