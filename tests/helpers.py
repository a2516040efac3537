import io
import json
import os
import re
import shutil
import subprocess

import pytest
from django.test import Client
from openpyxl import load_workbook

from fmea_site.accounts.models import User
from scales.draft import rescaled
from scales.scale_set import ScaleSet, built_in
from worksheets.domain.hierarchy import LEVELS, SHEET, walk
from worksheets.domain.rows import rows_of
from worksheets.domain.steps import Set
from worksheets.edits.apply import apply_edit
from worksheets.imports.readers.json_file import parse_document
from worksheets.storage import load_document

PASSWORD = "a-long-password"
FIVE_POINT = ScaleSet.model_validate(rescaled(built_in("classroom"), 5))


def make_user(name, **details):
    return User.objects.create_user(name, f"{name}@example.org", PASSWORD, **details)


def logged_in(user):
    client = Client()
    if user:
        client.force_login(user)
    return client


def program(*names, package):
    """The path of a program that a test needs. Without it the test is skipped, except in CI."""
    if path := next(filter(None, map(shutil.which, names)), None):
        return path
    message = f"Install {package} to run this test."
    return pytest.fail(message) if os.environ.get("CI") else pytest.skip(message)


def libreoffice(source, extension):
    """The file as LibreOffice saves it, after recalculating it."""
    folder = source.parent / "libreoffice"
    command = [
        program("soffice", "libreoffice", package="LibreOffice Calc"),
        f"-env:UserInstallation={(folder / 'profile').as_uri()}",
        *("--headless", "--convert-to", extension, "--outdir", folder, source),
    ]
    subprocess.run(command, check=True, capture_output=True, timeout=180)
    return folder / f"{source.stem}.{extension}"


def sheet_data(*causes, severity=8, **more):
    """A document's data, with these causes under one effect."""
    effect = {"text": "Fan stops", "severity": severity, "causes": list(causes)}
    mode = {"text": "Bearing fails", "effects": [effect]}
    part = {"text": "Fan", "functions": [{"text": "Move air", "modes": [mode]}]}
    return {"format": "fmea-sheet", "version": 1, "title": "Fan", "parts": [part], **more}


def document_with(*causes, **more):
    return parse_document(sheet_data(*causes, **more))


def ratings(occurrence, severity, detection):
    return {"occurrence": occurrence, "severity": severity, "detection": detection}


def nodes(sheet, level):
    return [node for at, node, _path in walk(SHEET, load_document(sheet)) if at is LEVELS[level]]


def texts(sheet, level):
    return [node.text for node in nodes(sheet, level)]


def rpns(sheet):
    return [row.risk.rpn for row in rows_of(load_document(sheet))]


def content(document):
    """What a document says, without its ids, authors and date."""

    def bare(value):
        if isinstance(value, dict):
            return {k: bare(v) for k, v in value.items() if k not in ("id", "authors", "date")}
        return [bare(item) for item in value] if isinstance(value, list) else value

    return bare(document.model_dump(mode="json"))


def edit(sheet, *steps, by=None, **options):
    return apply_edit(sheet=sheet, steps=steps, by=by or sheet.owner, **options)


def set_first(sheet, level, field, value, by=None, **expected):
    node = sheet if level == "sheet" else nodes(sheet, level)[0]
    return edit(sheet, Set(level=level, id=node.id, field=field, value=value, **expected), by=by)


def workbook(file_content, **options):
    return load_workbook(io.BytesIO(file_content), **options)


def column(worksheet, letter, first=6):
    return [cell.value for cell in worksheet[letter][first - 1 :]]


def through_htmx(web, url, values=None, method="post", **headers):
    """The response, with its JSON as `result` and its fragments as `markup`."""
    response = getattr(web, method)(url, values, headers={"HX-Request": "true", **headers})
    found = re.match(r'<script id="result"[^>]*>(.*?)</script>(.*)', response.text, re.S)
    response.result, response.markup = (json.loads(found[1]), found[2]) if found else (None, "")
    return response
