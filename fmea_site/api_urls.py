from django.urls import include, path, re_path
from drf_spectacular.views import SpectacularJSONAPIView

from fmea_site.views import api_manual
from worksheets.api.base import nowhere

app_name = "api"
urlpatterns = [
    path("", include("worksheets.api.urls")),
    path("", include("reliability.api")),
    path("", include("classroom.api")),
    path("schema/", SpectacularJSONAPIView.as_view(), name="schema"),
    path("docs/", api_manual, name="docs"),
    re_path(r"^.*/$", nowhere, name="nowhere"),
]
