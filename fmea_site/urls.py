from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.urls import include, path
from django.views.i18n import set_language

from fmea_site import admin, demo, error_pages, views

handler500 = error_pages.server_error
urlpatterns = [
    path("", include("worksheets.urls")),
    path("", include("reliability.urls")),
    path("", include("classroom.urls")),
    path("lti/", include("classroom.lti.urls")),
    path("scales/", include("scales.urls")),
    path("accounts/", include("fmea_site.accounts.urls")),
    path("admin/", admin.site.urls),
    path("api/v1/", include("fmea_site.api_urls")),
    path("language/", login_not_required(set_language), name="set_language"),
    path("health/", views.health, name="health"),
]
if settings.DEMO:
    urlpatterns.append(path("demo/enter/", demo.enter, name="demo_enter"))
