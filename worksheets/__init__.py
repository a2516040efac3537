"""The FMEA sheet: editing, sharing, analysis, import and export."""

import fmea_common.moved_modules  # noqa: F401 - keeps released import paths working
