"""Scale sets, risk bands, RPN, PPA and action priority."""

import fmea_common.moved_modules  # noqa: F401 - keeps released import paths working
