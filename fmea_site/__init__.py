"""The Django project: settings, root URLs, the `fmea` command, accounts, backups and the demo."""

import fmea_common.moved_modules  # noqa: F401 - keeps released import paths working
