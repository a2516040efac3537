"""API view that imports a sheet from any supported file."""

from typing import Any

from django.utils.translation import gettext as _
from pydantic import BaseModel, Field
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from fmea_common.errors import invalid
from fmea_common.rate_limits import costly
from scales.library import available_sets
from worksheets.api.base import View
from worksheets.api.schemas import SheetDocument, documented
from worksheets.api.sheets import whole
from worksheets.domain.document import Document
from worksheets.exports.json_file import with_results
from worksheets.imports.files import read_file
from worksheets.imports.reading import Choices
from worksheets.uploads import import_sheet
from worksheets.views.importing import uploaded_file


class Import(BaseModel):
    file: str = Field(json_schema_extra={"format": "binary"})
    sheet: str = Field("", description="The worksheet. The default is the fullest.")
    scales: str = Field("", description="The id of a scale set.")
    preview: bool = Field(False, description="Only read the file, and store nothing.")


class Previewed(Document):
    warnings: list[str]


class Imported(SheetDocument):
    warnings: list[str]


class ImportList(View):
    parser_classes: Any = [MultiPartParser]

    @documented("import_sheet", {200: Previewed, 201: Imported}, {"multipart/form-data": Import})
    @costly
    def post(self, request: Request) -> Response:
        """Text in columns that have no place in the sheet goes into the rows' notes."""
        form = self.body
        name, content = uploaded_file(request)
        scales = available_sets(self.user).get(str(form.get("scales")))
        if form.get("scales") and not scales:
            raise invalid("scales", _("You have no scale set with this id."))
        reading = read_file(content, Choices(str(form.get("sheet", "")) or None, scales=scales))
        warnings = {"warnings": reading.warnings}
        if str(form.get("preview", "")).lower() in ("1", "true"):
            return Response(with_results(reading.document) | warnings)
        sheet = import_sheet(reading=reading, file_name=name, owner=self.user)
        return Response(whole(sheet) | warnings, 201)
