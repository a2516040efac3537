"""The product's settings, with the bare views that it is compared with."""

from fmea_site.settings import *  # noqa: F403

ROOT_URLCONF = "benchmarks.urls"
