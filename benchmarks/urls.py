from uuid import UUID

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.urls import include, path

from fmea_site import urls
from worksheets.models import Cause


def bare_update(request: HttpRequest, cause_id: UUID, rating: int) -> HttpResponse:
    return JsonResponse({"updated": Cause.objects.filter(pk=cause_id).update(occurrence=rating)})


def bare(request: HttpRequest) -> HttpResponse:
    return HttpResponse(status=204)


handler500 = urls.handler500  # Django looks for it in the root alone
urlpatterns = [
    path("bare/", bare),
    path("bare/<uuid:cause_id>/<int:rating>/", bare_update),
    path("", include(urls)),
]
