"""Settings. What an installation may change comes from the environment: see docs/running.md."""

import sys
from typing import Any

from fmea_site import environment, file_settings
from fmea_site.paths import ASSETS, data_folder, secret_key, static_version

environment.check_spelling()
DEMO = environment.flag("FMEA_DEMO")
DEBUG = environment.flag("FMEA_DEBUG")
# The demo is for one computer, and takes none of what a real site has around it.
HTTPS = not DEMO and environment.flag("FMEA_HTTPS")
PROXIES = environment.proxies(https=HTTPS)
MAIL = None if DEMO else environment.mail()
SIGN_ON = None if DEMO else environment.single_sign_on()
SIGNUP = environment.choice("FMEA_SIGNUP", ("open", "code", "closed"))
_PUBLIC = {"FMEA_HTTPS": HTTPS, "FMEA_MAIL_URL": MAIL, "FMEA_OIDC_ISSUER": SIGN_ON}
ALLOWED_HOSTS = (
    environment.LOOPBACK_HOSTS
    if DEMO
    else environment.hosts(needed_by=next(filter(_PUBLIC.get, _PUBLIC), None))
)
DATA_DIR = data_folder(demo=DEMO)
SECRET_KEY = environment.given_secret_key() or secret_key(DATA_DIR)

if HTTPS:
    if DEBUG:
        environment.refuse(
            "FMEA_DEBUG", "shows the site's secrets, so it cannot go with FMEA_HTTPS"
        )
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = ["^health/$"]  # which is asked from behind the proxy
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

globals().update(MAIL or {})
EMAIL_TIMEOUT = 10
PASSWORD_RESET_TIMEOUT = 2 * 3600


def _database(url: str) -> dict[str, Any]:
    if not url:
        return {
            "ENGINE": "fmea_site.sqlite",
            "NAME": DATA_DIR / "fmea.sqlite3",
            "CONN_MAX_AGE": None,
            "OPTIONS": {
                # A deferred transaction fails at once when it meets a writer; this one waits.
                "transaction_mode": "IMMEDIATE",
                "timeout": 30,
                # Each of the many threads has a connection, and so a cache, of its own.
                "init_command": (
                    "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; PRAGMA cache_size=-500"
                ),
            },
        }
    database = environment.postgresql(url)
    # Short times, so that a request fails quickly in an outage and the next one tries afresh.
    pool = {"min_size": 1, "max_size": 8, "timeout": 3, "reconnect_timeout": 3}
    return database | {
        "OPTIONS": {"connect_timeout": 10, **database.get("OPTIONS", {}), "pool": pool}
    }


DATABASES = {"default": _database("" if DEMO else environment.text("DATABASE_URL"))}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
# In the database, so that every server counts the same tries.
CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.db.DatabaseCache",
        "LOCATION": "fmea_cache",
        "OPTIONS": {"MAX_ENTRIES": 100_000},
    }
}

OWN_APPS = ("fmea_site", "accounts", "scales", "worksheets", "reliability", "classroom")
INSTALLED_APPS = [
    "fmea_site",
    "fmea_site.accounts",
    "scales",
    "worksheets",
    "reliability",
    "classroom",
    "allauth",
    "allauth.account",
    "allauth.socialaccount",
    "allauth.socialaccount.providers.openid_connect",
    "django_htmx",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "django.contrib.admin.apps.SimpleAdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
]
MIDDLEWARE = [
    "fmea_site.logs.log_requests",
    "fmea_site.middleware.content_security_policy",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "fmea_site.middleware.Admission",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "fmea_site.accounts.middleware.LoginRequired",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
]
ROOT_URLCONF = "fmea_site.urls"
FILE_SETTINGS_MODULE = file_settings.__name__  # for child processes that only compute
TYPESET_APART = True  # a web process lives long, and must stay small
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "django_htmx.templatetags.django_htmx",
                "fmea_site.templatetags.script_tags",
                "scales.templatetags.scale_tags",
            ],
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "fmea_site.demo.demo_context",
                "fmea_site.accounts.views.ways_in",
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
PASSWORD_HASHERS = [
    "fmea_site.accounts.hashers.Hasher",
    "django.contrib.auth.hashers.PBKDF2PasswordHasher",
]
AUTHENTICATION_BACKENDS = ["fmea_site.accounts.sessions.Backend"]
SESSION_ENGINE = "fmea_site.accounts.sessions"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "worksheets:list"
ACCOUNT_LOGOUT_REDIRECT_URL = "account_login"
ACCOUNT_ADAPTER = "fmea_site.accounts.adapter.AccountAdapter"
ACCOUNT_EMAIL_VERIFICATION = "none"
ACCOUNT_FORMS = {"login": "fmea_site.accounts.login_form.LoginForm"}
ACCOUNT_LOGIN_METHODS = {"username", "email"}
ACCOUNT_SIGNUP_FIELDS = ["username*", "email*", "password1*"]
ACCOUNT_SIGNUP_FORM_CLASS = "fmea_site.accounts.forms.SignupForm"
# A whole lab shares one address, so the tight limit is on each account.
ACCOUNT_RATE_LIMITS = {
    "login": "600/m/ip",
    "signup": "400/m/ip",
    "login_failed": "300/m/ip,10/5m/key",
}
SOCIALACCOUNT_ADAPTER = "fmea_site.accounts.single_sign_on.SignOnAdapter"
SOCIALACCOUNT_EMAIL_REQUIRED = False
SOCIALACCOUNT_PROVIDERS = {"openid_connect": {"APPS": [SIGN_ON] if SIGN_ON else []}}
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

LARGEST_UPLOAD = 201 * 1024 * 1024  # a class's zip, in its form
DATA_UPLOAD_MAX_MEMORY_SIZE = 10 * 1024 * 1024
DATA_UPLOAD_MAX_NUMBER_FIELDS = 25_000  # the preview of a class's zip has several for each file
DATA_UPLOAD_MAX_NUMBER_FILES = 500  # each stays open during the request

# In the demo's terminal, a line for each poll would only push its address out of sight.
_QUIET = DEMO and sys.stderr.isatty()
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "requests": {"format": "%(asctime)s %(message)s"},
        "errors": {} if DEBUG else {"()": "fmea_site.logs.ErrorFormatter"},
    },
    "handlers": {
        name: {"class": "logging.StreamHandler", "formatter": name}
        for name in ("requests", "errors")
    },
    "root": {"handlers": ["errors"], "level": "ERROR"},
    "loggers": {
        "django": {"handlers": [], "level": "ERROR"},
        "fmea.requests": {
            "handlers": ["requests"],
            "level": "ERROR" if _QUIET else "INFO",
            "propagate": False,
        },
    },
}
