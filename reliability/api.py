"""REST API views that store and solve diagrams."""

from typing import Any
from uuid import UUID

from django.urls import path
from pydantic import BaseModel
from rest_framework.request import Request
from rest_framework.response import Response

from fmea_common.rate_limits import costly
from reliability.access import diagram_for, diagrams_of
from reliability.domain.diagram import Diagram
from reliability.domain.values import values_of
from reliability.formats.json_file import DiagramData, diagram_data, parse_diagram
from reliability.models import StoredDiagram
from reliability.storage import Stale, change_diagram, create_diagram, load_diagram, set_deleted
from reliability.time_limit import solve_in_time
from worksheets.api.base import View
from worksheets.api.schemas import PAGE, Error, documented, page_of


class DiagramSummary(BaseModel):
    id: UUID
    title: str
    sheet: UUID | None
    revision: int


class ShownDiagram(DiagramData):
    id: UUID
    sheet: UUID | None
    revision: int


class ShownSolution(BaseModel):
    """As `fmea rbd --json` prints it."""

    reliability: float
    unreliability: float
    unknown: dict[str, Any] | None
    steps: list[dict[str, Any]] | None
    fault_tree: Any
    cut_set_count: int | None
    cut_sets: list[list[str]] | None
    importance: dict[str, float] | None
    mttf: float | None
    availability: float | None = None


def _summary(stored: StoredDiagram) -> dict[str, Any]:
    return {
        "id": stored.pk,
        "title": stored.title,
        "sheet": stored.sheet_id,
        "revision": stored.revision,
    }


def _whole(stored: StoredDiagram) -> dict[str, Any]:
    return diagram_data(load_diagram(stored)) | _summary(stored)


def _storable(body: object) -> Diagram:
    """A value may still be missing, but none may be wrong."""
    diagram = parse_diagram(body)
    values_of(diagram, complete=False)
    return diagram


class DiagramList(View):
    @documented("list_diagrams", {200: page_of(DiagramSummary)}, parameters=[PAGE])
    def get(self, request: Request) -> Response:
        return self.paged(diagrams_of(self.user), _summary)

    @documented("add_diagram", {201: ShownDiagram}, DiagramData)
    def post(self, request: Request) -> Response:
        return Response(_whole(create_diagram(diagram=_storable(self.body), owner=self.user)), 201)


class DiagramDetail(View):
    @documented("get_diagram", {200: ShownDiagram})
    def get(self, request: Request, diagram_id: UUID) -> Response:
        return Response(_whole(diagram_for(self.user, diagram_id)))

    @documented("replace_diagram", {200: ShownDiagram, 409: Error}, DiagramData)
    def put(self, request: Request, diagram_id: UUID) -> Response:
        """If the body has a `revision`, the diagram must still be at it."""
        stored, new = diagram_for(self.user, diagram_id, edit=True), _storable(self.body)

        def replace(old: Diagram) -> Diagram:
            if self.body.get("revision", stored.revision) != stored.revision:
                raise Stale
            links = {
                name: one.part for name, one in old.components.items()
            }  # no part of the document
            return new.changed(
                components={
                    name: one.model_copy(update={"part": links.get(name)})
                    for name, one in new.components.items()
                }
            )

        try:
            change_diagram(stored=stored, change=replace)
        except Stale as stale:
            return Response(_whole(stored) | {"detail": str(stale)}, 409)
        return Response(_whole(stored))

    @documented("delete_diagram", {204: None})
    def delete(self, request: Request, diagram_id: UUID) -> Response:
        set_deleted(stored=diagram_for(self.user, diagram_id, edit=True), deleted=True)
        return Response(status=204)


class DiagramSolution(View):
    @documented("get_solution", {200: ShownSolution, 429: Error})
    @costly
    def get(self, request: Request, diagram_id: UUID) -> Response:
        diagram = load_diagram(diagram_for(self.user, diagram_id))
        return Response(solve_in_time(diagram, further=True).as_data())


class Solve(View):
    @documented("solve", {200: ShownSolution, 429: Error}, DiagramData)
    @costly
    def post(self, request: Request) -> Response:
        """Solve a diagram document without storing it."""
        return Response(solve_in_time(parse_diagram(self.body), further=True).as_data())


urlpatterns = [
    path("diagrams/", DiagramList.as_view(), name="diagram-list"),
    path("diagrams/solve/", Solve.as_view(), name="diagram-solve"),
    path("diagrams/<uuid:diagram_id>/", DiagramDetail.as_view(), name="diagram-detail"),
    path(
        "diagrams/<uuid:diagram_id>/solution/", DiagramSolution.as_view(), name="diagram-solution"
    ),
]
