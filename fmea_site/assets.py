"""Where the templates, static files and translations are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
# A wheel holds templates/, static/ and locale/ inside the package; a checkout, beside it.
ASSETS = _PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent
