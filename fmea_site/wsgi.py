import gc
import os

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "fmea_site.settings")
application = get_wsgi_application()
# What is loaded by now stays for good, so the collector need not walk it in every big request.
gc.freeze()
