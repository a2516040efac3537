"""Settings for the commands that only read and write files: no database and no data folder."""

from fmea_common.language import LANGUAGES as _LANGUAGES
from fmea_site import environment
from fmea_site.assets import ASSETS

LANGUAGE_CODE = environment.choice("FMEA_LANGUAGE", tuple(_LANGUAGES))
LANGUAGES = list(_LANGUAGES.items())
LOCALE_PATHS = [ASSETS / "locale"]
TIME_ZONE = environment.time_zone()
TYPESET_APART = False
