"""The product's settings, with a throwaway data folder and quick password hashing."""

import atexit
import os
import shutil
import tempfile

os.environ["FMEA_DATA_DIR"] = tempfile.mkdtemp(prefix="fmea-tests-")
atexit.register(shutil.rmtree, os.environ["FMEA_DATA_DIR"], ignore_errors=True)

from fmea_site.settings import *  # noqa: E402, F403
from fmea_site.settings import DATA_DIR, DATABASES, LOGGING  # noqa: E402

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # or every test client would first list all static files
if "sqlite" in DATABASES["default"]["ENGINE"]:
    # A file, which threads and a real server can open too.
    DATABASES["default"]["TEST"] = {"NAME": DATA_DIR / "fmea.sqlite3"}
LOGGING["loggers"]["fmea.requests"]["level"] = "ERROR"
