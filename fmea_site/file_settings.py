"""Settings for the commands that only read and write files: no database and no data folder."""

from fmea_site.locations import ASSETS
from scales.language import LANGUAGES as _LANGUAGES

LANGUAGE_CODE = "en"
LANGUAGES = list(_LANGUAGES.items())
LOCALE_PATHS = [ASSETS / "locale"]
TIME_ZONE = "Europe/Belgrade"
