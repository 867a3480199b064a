"""Django settings. The defaults suit one person's computer; docs/hosting.md covers a server."""

from pathlib import Path

from calculator.hosting import environment

PACKAGE = Path(__file__).resolve().parent
# A wheel holds templates and static files inside the package; a checkout holds them beside it.
ASSETS = PACKAGE if (PACKAGE / "templates").is_dir() else PACKAGE.parent
DATA = environment.data_folder()

DEBUG = environment.flag("BANKERSYEAR_DEBUG")
SECRET_KEY = environment.secret_key(DATA)
HOSTS = environment.hosts()
LOOPBACK = ["127.0.0.1", "localhost", "[::1]"]
ALLOWED_HOSTS = [*HOSTS, *LOOPBACK]
HTTPS = environment.flag("BANKERSYEAR_HTTPS")
PROXIES = environment.count("BANKERSYEAR_PROXIES", 1 if HTTPS else 0)

INSTALLED_APPS = [
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django_htmx",
    "calculator",
]
MIDDLEWARE = [
    "calculator.hosting.middleware.privacy_headers",
    "calculator.hosting.middleware.front_door",
    "django.middleware.security.SecurityMiddleware",
    "django.middleware.gzip.GZipMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "calculator.hosting.middleware.Failures",
    "calculator.hosting.limits.middleware",
    "calculator.hosting.queue.Middleware",
    "calculator.scenarios.cookie.middleware",
    "calculator.scenarios.editing.middleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
]
ROOT_URLCONF = "calculator.urls"
WSGI_APPLICATION = "calculator.wsgi.application"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS / "templates"],
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.messages.context_processors.messages",
            ]
        },
    }
]
DATABASES = {"default": environment.database(DATA)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
MESSAGE_STORAGE = "django.contrib.messages.storage.cookie.CookieStorage"

STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS / "static"]
WHITENOISE_USE_FINDERS = True

USE_I18N = False
TIME_ZONE = "UTC"

# Cookies do not tell ports apart, so the usual name would clash with other projects on localhost.
CSRF_COOKIE_NAME = "bankersyear_csrf"
CSRF_COOKIE_HTTPONLY = True
CSRF_FAILURE_VIEW = "calculator.hosting.health.csrf_failure"
SECURE_REFERRER_POLICY = "strict-origin"
if HTTPS:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = CSRF_COOKIE_SECURE = SESSION_COOKIE_SECURE = True
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
else:
    # Browsers log an error for this header over plain HTTP to another machine.
    SECURE_CROSS_ORIGIN_OPENER_POLICY = None

# For a whole request. A loan with the most events of every kind has about 21,000 fields and 650 kB
# as a link, and 50,000 and 1.5 MB as a form with an input for each part of an event.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 60_000
LARGEST_FORM = 3 * 2**20
# An upload is at most 5 MB. With room to spare, its own form can refuse it and keep what was typed.
LARGEST_BODY = DATA_UPLOAD_MAX_MEMORY_SIZE = FILE_UPLOAD_MAX_MEMORY_SIZE = 12 * 2**20
FILE_UPLOAD_HANDLERS = ["django.core.files.uploadhandler.MemoryFileUploadHandler"]

PER_HOUR = {
    "saves": environment.count("BANKERSYEAR_SAVES_PER_HOUR", 30_000),
    "uploads": environment.count("BANKERSYEAR_UPLOADS_PER_HOUR", 3_000),
}
# It holds the counts for those limits, and nothing else.
CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.locmem.LocMemCache",
        "OPTIONS": {"MAX_ENTRIES": 10_000},
    }
}

if not DEBUG:
    LOGGING = {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {"private": {"()": "calculator.hosting.logs.PrivateFormatter"}},
        "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "private"}},
        "root": {"handlers": ["stderr"], "level": "WARNING"},
        "loggers": {
            "django": {"handlers": [], "level": "WARNING"},
            "django.request": {"level": "ERROR"},
            "django.server": {"handlers": [], "level": "ERROR", "propagate": True},
            # It warns whenever a request waits for a thread, which is normal.
            "waitress.queue": {"level": "ERROR"},
        },
    }
