import gc
import os
import sys
from importlib import import_module

from django.conf import settings
from django.core.wsgi import get_wsgi_application

from fmea_site.chunked import with_content_length

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "fmea_site.settings")
application = with_content_length(get_wsgi_application(), settings.LARGEST_UPLOAD)
import_module(settings.ROOT_URLCONF)  # now, and not in the first request
# What is loaded by now stays for good, so the collector need not walk it in every big request.
gc.freeze()
# An edit gives up Python's lock at every query, and must not wait 5 ms each time behind an export.
sys.setswitchinterval(0.0002)
