"""Read what calamine omits: errors and formulas without a value in .xlsx, and merges in .ods."""

import html
import io
import re
from collections.abc import Sequence
from contextlib import suppress
from zipfile import ZipFile

from defusedxml import ElementTree
from openpyxl.utils.cell import coordinate_to_tuple

from worksheets.imports.grid import Grid, Merge
from worksheets.imports.readers.file_types import ZIP_ERRORS

_ERROR = re.compile(
    rb'<c r="([A-Z]{1,2}\d{1,7})"[^<>]{0,40} t="e"[^<>]{0,40}>(?:<f[^<]*+(?:</f>)?)?<v>([^<]*+)'
)
_UNCALCULATED = re.compile(
    rb'<c r="([A-Z]{1,2}\d{1,7})"(?: s="\d+")?><f>([^<]*+)</f>(?:<v ?/>|<v></v>)?</c>'
)
_MOST_FOUND = 100_000
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


def complete(grids: Sequence[Grid], content: bytes) -> None:
    by_name = {grid.name: grid for grid in grids}
    # calamine has read the cells already, so a part that is odd in some way is no reason to refuse.
    with suppress(SyntaxError, *ZIP_ERRORS), ZipFile(io.BytesIO(content)) as archive:
        if "content.xml" in archive.namelist():
            _add_merges(by_name, archive)
        else:
            _add_valueless_cells(by_name, archive)


def _add_valueless_cells(grids: dict[str, Grid], archive: ZipFile) -> None:
    """Left blank, such a rating would be missing with no warning."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    paths = {one.get("Id"): one.get("Target", "").rpartition("xl/")[2] for one in links}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).findall(".//{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        if (grid := grids.get(sheet.get("name", ""))) is None:
            continue
        xml = archive.read(f"xl/{paths[link]}")
        for sign, pattern, prefix in ((b't="e"', _ERROR, ""), (b"<f>", _UNCALCULATED, "=")):
            matches = pattern.finditer(xml if sign in xml else b"")
            for match, _count in zip(matches, range(_MOST_FOUND), strict=False):
                row, column = coordinate_to_tuple(match[1].decode())
                cells = grid.rows.setdefault(row - 1, [])
                cells += [""] * (column - len(cells))
                cells[column - 1] = prefix + html.unescape(match[2].decode())


def _add_merges(grids: dict[str, Grid], archive: ZipFile) -> None:
    row, merges = 0, list[Merge]()
    for _event, element in ElementTree.iterparse(archive.open("content.xml")):
        if element.tag == f"{_TABLE}table-row":
            column = 0
            for cell in element:
                down = int(cell.get(f"{_TABLE}number-rows-spanned", 1))
                across = int(cell.get(f"{_TABLE}number-columns-spanned", 1))
                if down > 1 or across > 1:
                    merges.append(Merge(row, column, row + down - 1, column + across - 1))
                column += int(cell.get(f"{_TABLE}number-columns-repeated", 1))
            row += int(element.get(f"{_TABLE}number-rows-repeated", 1))
            element.clear()
        elif element.tag == f"{_TABLE}table":
            if grid := grids.get(element.get(f"{_TABLE}name", "")):
                grid.merges.extend(merges)
            row, merges = 0, []
