"""API views for sheets, their downloads, members and history."""

from typing import Any
from uuid import UUID

from django.http import Http404, HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request
from rest_framework.response import Response

from fmea_common.language import LANGUAGES
from fmea_common.rate_limits import costly
from fmea_common.validation import validate
from worksheets import sheets
from worksheets.access import sheet_for, sheets_of
from worksheets.api import schemas
from worksheets.api.base import View
from worksheets.api.patching import Stale, patch_steps, stale_response
from worksheets.api.schemas import PAGE, SheetDocument, documented, page_of
from worksheets.coach.rules import findings
from worksheets.collaboration import dismissals, sharing
from worksheets.collaboration.roles import ANYONE, EDITORS, OWNER, Role
from worksheets.domain.document import Document
from worksheets.domain.hierarchy import SHEET
from worksheets.domain.rows import rows_of
from worksheets.edits.apply import apply_edit
from worksheets.exports.json_file import with_results
from worksheets.imports.readers.json_file import parse_document
from worksheets.models import Change, Sheet
from worksheets.storage import load_document
from worksheets.views.downloads import file_response


def whole(sheet: Sheet) -> dict[str, Any]:
    return with_results(load_document(sheet)) | {"revision": sheet.revision}


def _summary(sheet: Sheet) -> dict[str, Any]:
    own = {name: getattr(sheet, name) for name in ("id", "title", "revision", "changed_at")}
    return own | {"owner": sheet.owner.username, "rows": sheet.row_count}


def _person(member: tuple[Any, Role]) -> dict[str, str]:
    user, role = member
    return {"username": user.username, "name": user.get_full_name(), "role": role}


def _logged(change: Change) -> dict[str, Any]:
    names = ("revision", "at", "action", "level", "field", "old", "new")
    author = change.author.username if change.author else None
    return {name: getattr(change, name) for name in names} | {
        "node": change.node_id,
        "author": author,
    }


class SheetList(View):
    @documented("list_sheets", {200: page_of(schemas.SheetSummary)}, parameters=[PAGE])
    def get(self, request: Request) -> Response:
        """My sheets and those shared with me, last changed first."""
        return self.paged(sheets_of(self.user), _summary)

    @documented("add_sheet", {201: SheetDocument}, Document)
    def post(self, request: Request) -> Response:
        """A new sheet from a sheet document, in which `format` and `version` are required."""
        sheet = sheets.create_sheet(document=parse_document(self.body), owner=self.user)
        return Response(whole(sheet), 201)


class SheetDetail(View):
    @documented("get_sheet", {200: SheetDocument})
    def get(self, request: Request, id: UUID) -> Response:
        return Response(whole(sheet_for(self.user, id)))

    @documented(
        "change_sheet", {200: SheetDocument, 409: schemas.Stale}, schemas.patch_model(SHEET)
    )
    def patch(self, request: Request, id: UUID) -> Response:
        sheet = sheet_for(self.user, id, EDITORS)
        try:
            apply_edit(sheet=sheet, steps=patch_steps(sheet, SHEET, id, self.body), by=self.user)
        except Stale as stale:
            return stale_response(stale, whole(sheet))
        return Response(whole(sheet))

    @documented("delete_sheet", {204: None})
    def delete(self, request: Request, id: UUID) -> Response:
        sheets.delete_sheet(sheet=sheet_for(self.user, id, OWNER))
        return Response(status=204)


class SheetCoach(View):
    @documented("coach_sheet", {200: schemas.Coaching})
    @costly
    def get(self, request: Request, id: UUID) -> Response:
        """The coach's findings. Where they are switched off, only instructors get any."""
        sheet = sheet_for(self.user, id)
        document = load_document(sheet)
        is_shown = sheet.shows_marks or sheet.role == Role.REVIEWER
        found = findings(document, rows_of(document)) if is_shown else []
        hidden = dismissals.hidden_keys(sheet)
        listed = [
            {"rule": one.rule, "row": one.row and one.row.number, "field": one.field}
            | {"message": one.message, "dismissed": dismissals.key_of(one) in hidden}
            for one in found
        ]
        return Response({"coach": listed})


class SheetRestore(View):
    @documented("restore_sheet", {200: SheetDocument})
    def post(self, request: Request, id: UUID) -> Response:
        sheet = sheet_for(self.user, id, OWNER, deleted=True)
        sheets.restore_sheet(sheet=sheet)
        return Response(whole(sheet))


class SheetFile(View):
    @documented(
        "download_sheet",
        {(200, "*/*"): OpenApiTypes.BINARY},
        parameters=[
            OpenApiParameter("extension", str, OpenApiParameter.PATH, enum=["xlsx", "pdf", "csv"]),
            OpenApiParameter("language", str, enum=list(LANGUAGES)),
        ],
    )
    @costly
    def get(self, request: Request, id: UUID, extension: str) -> HttpResponse:
        document = load_document(sheet_for(self.user, id))
        return file_response(document, extension, request.query_params.get("language"))


class ChangeList(View):
    @documented("list_changes", {200: page_of(schemas.LoggedChange)}, parameters=[PAGE])
    def get(self, request: Request, id: UUID) -> Response:
        """The history, oldest first."""
        return self.paged(sheet_for(self.user, id).changes.select_related("author"), _logged)


class MemberList(View):
    @documented("list_members", {200: page_of(schemas.Person)}, parameters=[PAGE])
    def get(self, request: Request, id: UUID) -> Response:
        return self.paged(sharing.people_of(sheet_for(self.user, id)), _person)

    @documented("add_member", {201: schemas.Person}, schemas.Member)
    def post(self, request: Request, id: UUID) -> Response:
        sheet, member = sheet_for(self.user, id, OWNER), validate(schemas.Member, self.body)
        user = sharing.user_named(member.username)
        sharing.share(sheet=sheet, user=user, role=member.role)
        return Response(_person((user, Role(member.role))), 201)


class MemberDetail(View):
    def _member(self, sheet: Sheet, username: str) -> Any:
        for user, _role in sharing.people_of(sheet):
            if user.username.lower() == username.lower():
                return user
        raise Http404

    @documented("change_member", {200: schemas.Person}, schemas.MemberRole)
    def patch(self, request: Request, id: UUID, username: str) -> Response:
        """The role `owner` passes the sheet on."""
        sheet = sheet_for(self.user, id, OWNER)
        user, role = (
            self._member(sheet, username),
            Role(validate(schemas.MemberRole, self.body).role),
        )
        if role == Role.OWNER:
            sharing.pass_ownership(sheet=sheet, to=user)
        else:
            sharing.share(sheet=sheet, user=user, role=role)
        return Response(_person((user, role)))

    @documented("remove_member", {204: None})
    def delete(self, request: Request, id: UUID, username: str) -> Response:
        """The owner removes anyone, and a member can leave."""
        leaving = username.lower() == self.user.get_username().lower()
        sheet = sheet_for(self.user, id, ANYONE if leaving else OWNER)
        sharing.remove_member(sheet=sheet, user=self._member(sheet, username), by=self.user)
        return Response(status=204)
