"""Reliability block diagrams, fault trees and their exercises."""

import fmea_common.moved_modules  # noqa: F401 - keeps released import paths working
