"""API views for the built-in scale sets and the user's own."""

from typing import Any
from uuid import UUID

from django.core.exceptions import PermissionDenied
from django.http import Http404
from rest_framework.request import Request
from rest_framework.response import Response

from fmea_common.validation import validate
from scales import library
from scales.scale_set import BUILT_IN, ScaleSet
from worksheets.api.base import View
from worksheets.api.schemas import PAGE, StoredScaleSet, documented, page_of


def _shown(entry: tuple[str, ScaleSet]) -> dict[str, Any]:
    return {"id": entry[0], **entry[1].model_dump(mode="json")}


class ScaleSetList(View):
    @documented("list_scale_sets", {200: page_of(StoredScaleSet)}, parameters=[PAGE])
    def get(self, request: Request) -> Response:
        return self.paged(list(library.available_sets(self.user).items()), _shown)

    @documented("add_scale_set", {201: StoredScaleSet}, ScaleSet)
    def post(self, request: Request) -> Response:
        stored = library.create_set(scales=validate(ScaleSet, self.body), owner=self.user)
        return Response(_shown((str(stored.pk), stored.scales)), 201)


class ScaleSetDetail(View):
    def _found(self, key: str) -> ScaleSet:
        if scales := library.available_sets(self.user).get(key):
            return scales
        raise Http404

    def _own(self, key: str) -> UUID:
        self._found(key)
        if key in BUILT_IN:
            raise PermissionDenied
        return UUID(key)

    @documented("get_scale_set", {200: StoredScaleSet})
    def get(self, request: Request, key: str) -> Response:
        return Response(_shown((key, self._found(key))))

    @documented("replace_scale_set", {200: StoredScaleSet}, ScaleSet)
    def put(self, request: Request, key: str) -> Response:
        set_id, scales = self._own(key), validate(ScaleSet, self.body)
        library.change_set(set_id=set_id, scales=scales)
        return Response(_shown((key, scales)))

    @documented("delete_scale_set", {204: None})
    def delete(self, request: Request, key: str) -> Response:
        library.delete_set(set_id=self._own(key))
        return Response(status=204)
