"""API views for nodes. One set of views serves every level of the tree."""

from collections.abc import Iterator, Set
from typing import Any
from uuid import UUID, uuid4

from django.http import Http404
from django.urls import URLPattern, path
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, extend_schema_view
from rest_framework.request import Request
from rest_framework.response import Response

from fmea_common.errors import invalid
from fmea_common.validation import validate
from worksheets import storage
from worksheets.access import sheet_for
from worksheets.api import schemas
from worksheets.api.base import View
from worksheets.api.patching import Stale, patch_steps, stale_response
from worksheets.api.schemas import documented
from worksheets.collaboration.roles import ANYONE, EDITORS, Role
from worksheets.domain.hierarchy import CAUSE, MEASURE, ROUND, SHEET, Level, walk, with_ids
from worksheets.domain.steps import Add, Delete, Missing, Restore
from worksheets.edits.apply import apply_edit
from worksheets.edits.updates import results_of
from worksheets.exports.json_file import annotated, with_results
from worksheets.models import Sheet, table


class NodeView(View):
    level: Level

    def sheet_of(self, level: Level, node_id: UUID, allowed: Set[Role]) -> Sheet:
        if level is SHEET:
            return sheet_for(self.user, node_id, allowed)
        sheet_id = table(level).filter(pk=node_id).values_list("sheet", flat=True).first()
        if sheet_id is None:
            raise Http404
        return sheet_for(self.user, sheet_id, allowed)

    def shown(self, sheet: Sheet, node_id: UUID) -> dict[str, Any]:
        """The node with its children and its results."""
        for parent, node in storage.load_branches(self.level, [node_id]):
            rated = {
                at: {one.id for on, one, _path in walk(self.level, node) if on is at}
                for at in (CAUSE, ROUND, MEASURE)
            }
            data = annotated(self.level, node, results_of(rated, sheet.scales))
            return data | {"parent": parent, "sheet": sheet.pk, "revision": sheet.revision}
        raise Http404

    def step(self, node_id: UUID) -> dict[str, Any]:
        return {"level": self.level.name, "id": node_id}


class NodeList(NodeView):
    def get(self, request: Request) -> Response:
        """This level's nodes in one sheet, in the sheet's order, without their children."""
        sheet = sheet_for(self.user, validate(schemas.Listing, request.query_params.dict()).sheet)
        nodes = list(self._found(SHEET, with_results(storage.load_document(sheet))))
        return self.paged(nodes, lambda node: node | {"sheet": sheet.pk})

    def _found(self, level: Level, node: dict[str, Any]) -> Iterator[dict[str, Any]]:
        for below in level.children:
            for child in node[below.plural]:
                if below is self.level:
                    lists = {one.plural for one in below.children}
                    yield {key: child[key] for key in child.keys() - lists} | {"parent": node["id"]}
                else:
                    yield from self._found(below, child)

    def post(self, request: Request) -> Response:
        """Add a node, with any children, under `parent`. A part's parent is its sheet."""
        place = validate(schemas.Placing, self.body)
        if place.parent is None or self.level.parent is None:
            raise invalid("parent", _("This is missing."))
        sheet = self.sheet_of(self.level.parent, place.parent, EDITORS)
        content = {key: value for key, value in self.body.items() if key not in ("parent", "after")}
        node = validate(self.level.node, content, top=sheet.scales.top)
        node_id, where = uuid4(), {"parent": place.parent, "after": place.after or "last"}
        content = with_ids(self.level, node, keep=False).model_dump()
        step = Add.model_validate(self.step(node_id) | where | {"content": content})
        apply_edit(sheet=sheet, steps=[step], by=self.user)
        return Response(self.shown(sheet, node_id), 201)


class NodeDetail(NodeView):
    def get(self, request: Request, id: UUID) -> Response:
        return Response(self.shown(self.sheet_of(self.level, id, ANYONE), id))

    def patch(self, request: Request, id: UUID) -> Response:
        """Change fields, or move the node with `parent` and `after`.

        If a field that is named in `expected` now holds something else, nothing changes.
        """
        sheet = self.sheet_of(self.level, id, EDITORS)
        try:
            apply_edit(
                sheet=sheet, steps=patch_steps(sheet, self.level, id, self.body), by=self.user
            )
        except Stale as stale:
            return stale_response(stale, self.shown(sheet, id))
        except Missing:
            raise invalid("parent", _("This sheet has no such row.")) from None
        return Response(self.shown(sheet, id))

    def delete(self, request: Request, id: UUID) -> Response:
        """The node and its children are only marked, and can be restored."""
        sheet = self.sheet_of(self.level, id, EDITORS)
        apply_edit(sheet=sheet, steps=[Delete.model_validate(self.step(id))], by=self.user)
        return Response(status=204)


class NodeRestore(NodeView):
    def post(self, request: Request, id: UUID) -> Response:
        sheet = self.sheet_of(self.level, id, EDITORS)
        apply_edit(sheet=sheet, steps=[Restore.model_validate(self.step(id))], by=self.user)
        return Response(self.shown(sheet, id))


def routes_of(level: Level) -> list[URLPattern]:
    name, plural, stored = level.name, level.plural, schemas.stored_model(level)

    def view(base: type[NodeView], **methods: Any) -> Any:
        own: Any = type(f"{name.title()}{base.__name__}", (base,), {"level": level})
        return extend_schema_view(**methods)(own).as_view()

    in_sheet = [OpenApiParameter("sheet", UUID, required=True), schemas.PAGE]
    listing = view(
        NodeList,
        get=documented(f"list_{plural}", {200: schemas.page_of(stored)}, parameters=in_sheet),
        post=documented(f"add_{name}", {201: stored}, schemas.new_model(level)),
    )
    changed = {200: stored, 409: schemas.Stale}
    detail = view(
        NodeDetail,
        get=documented(f"get_{name}", {200: stored}),
        patch=documented(f"change_{name}", changed, schemas.patch_model(level)),
        delete=documented(f"delete_{name}", {204: None}),
    )
    restore = view(NodeRestore, post=documented(f"restore_{name}", {200: stored}))
    return [
        path(f"{plural}/", listing, name=f"{name}-list"),
        path(f"{plural}/<uuid:id>/", detail, name=f"{name}-detail"),
        path(f"{plural}/<uuid:id>/restore/", restore, name=f"{name}-restore"),
    ]
