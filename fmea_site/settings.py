"""Settings. What an installation may change comes from the environment: see docs/running.md."""

import os
from typing import Any

import dj_database_url
from django.core.exceptions import ImproperlyConfigured

from fmea_site import file_settings
from fmea_site.locations import ASSETS, data_folder, secret_key, static_version

DEMO = os.environ.get("FMEA_DEMO") == "1"
DEBUG = os.environ.get("FMEA_DEBUG") == "1"
DATA_DIR = data_folder(demo=DEMO)
SECRET_KEY = secret_key(DATA_DIR)

LOOPBACK_HOSTS = ["localhost", "127.0.0.1", "[::1]"]
_NAMED_HOSTS = os.environ.get("FMEA_ALLOWED_HOSTS", "").replace(",", " ").split()
ALLOWED_HOSTS = LOOPBACK_HOSTS if DEMO else LOOPBACK_HOSTS + _NAMED_HOSTS


def _database(url: str) -> dict[str, Any]:
    if not url:
        return {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": DATA_DIR / "fmea.sqlite3",
            "CONN_MAX_AGE": None,
            "OPTIONS": {
                # A deferred transaction fails at once when it meets a writer; this one waits.
                "transaction_mode": "IMMEDIATE",
                "timeout": 30,
                "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
            },
        }
    expected = "DATABASE_URL must look like postgresql://user:password@host:5432/name."
    if not url.startswith(("postgres://", "postgresql://")):
        raise ImproperlyConfigured(expected)
    try:
        database = dict(dj_database_url.parse(url, conn_max_age=0, conn_health_checks=True))
    except ValueError:
        raise ImproperlyConfigured(expected) from None
    options: Any = database.get("OPTIONS") or {}
    pool = {"min_size": 1, "max_size": 8, "timeout": 10}
    return database | {"OPTIONS": {"connect_timeout": 10, **options, "pool": pool}}


DATABASES = {"default": _database("" if DEMO else os.environ.get("DATABASE_URL", ""))}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
# In the database, so that every web process counts the same failed logins.
CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.db.DatabaseCache",
        "LOCATION": "fmea_cache",
        "OPTIONS": {"MAX_ENTRIES": 100_000},
    }
}

INSTALLED_APPS = [
    "fmea_site",
    "fmea_site.accounts",
    "scales",
    "worksheets",
    "reliability",
    "classroom",
    "allauth",
    "allauth.account",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "fmea_site.middleware.content_security_policy",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
]
ROOT_URLCONF = "fmea_site.urls"
FILE_SETTINGS_MODULE = file_settings.__name__  # for child processes that only compute
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "scales.templatetags.scale_tags",
            ],
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "fmea_site.demo.demo_context",
            ],
        },
    }
]

STATIC_URL = f"/static/{static_version()}/"
STATICFILES_DIRS = [ASSETS / "static"]
WHITENOISE_USE_FINDERS = True
WHITENOISE_MAX_AGE = 0 if DEBUG else 365 * 24 * 3600

LANGUAGE_CODE = file_settings.LANGUAGE_CODE
LANGUAGES = file_settings.LANGUAGES
LOCALE_PATHS = file_settings.LOCALE_PATHS
TIME_ZONE = file_settings.TIME_ZONE
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["allauth.account.auth_backends.AuthenticationBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "worksheets:list"
ACCOUNT_LOGOUT_REDIRECT_URL = "account_login"
ACCOUNT_ADAPTER = "fmea_site.accounts.adapter.AccountAdapter"
ACCOUNT_EMAIL_VERIFICATION = "none"
ACCOUNT_FORMS = {"login": "fmea_site.accounts.login.LoginForm"}
ACCOUNT_LOGIN_METHODS = {"username", "email"}
ACCOUNT_SIGNUP_FIELDS = ["username*", "email*", "password1*"]
ACCOUNT_SIGNUP_FORM_CLASS = "fmea_site.accounts.forms.SignupForm"
# A whole lab shares one address, so failures are counted for each account instead.
ACCOUNT_RATE_LIMITS = {"login": None, "signup": None, "login_failed": "10/5m/key"}
# Cookies ignore the port, and the demo may run beside a real installation.
SESSION_COOKIE_NAME = "fmea_demo_session" if DEMO else "fmea_session"
CSRF_FAILURE_VIEW = "fmea_site.views.stale_form"

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "fmea_site.accounts.tokens.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "worksheets.api.base.handle_error",
    "UNICODE_JSON": False,  # an error may quote half a surrogate pair, which UTF-8 cannot hold
}
SPECTACULAR_SETTINGS = {
    "TITLE": "FMEA Classroom",
    "VERSION": "1",
    "OAS_VERSION": "3.1.0",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "POSTPROCESSING_HOOKS": [],  # the default one invents a name for every list of choices
    "SERVE_PERMISSIONS": ["rest_framework.permissions.IsAuthenticated"],
}

DATA_UPLOAD_MAX_MEMORY_SIZE = 10 * 1024 * 1024
DATA_UPLOAD_MAX_NUMBER_FIELDS = 25_000  # the preview of a class's zip has several for each file
DATA_UPLOAD_MAX_NUMBER_FILES = 500  # each stays open during the request

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "handlers": {"errors": {"class": "logging.StreamHandler", "level": "ERROR"}},
    "loggers": {"django": {"handlers": ["errors"], "level": "ERROR"}},
}
