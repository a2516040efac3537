"""Reading an installation from outside, in the same way for a release and for what follows it."""

import csv
import hashlib
import html
import io
import json
import lzma
import math
import re
import urllib.request
from pathlib import Path
from zipfile import ZipFile

from openpyxl import load_workbook

from tests.fmea_site.remote import answer, log_in
from tests.server import run

RELEASED = Path(__file__).with_name("format-1")
PASSWORD = "a-long-password"


def unpacked(name):
    return lzma.decompress((RELEASED / f"{name}.xz").read_bytes())


def fmea(folder, *arguments, **variables):
    result = run(folder, *arguments, **variables)
    assert result.returncode == 0, result.stderr
    return result.stdout


def tables_in(folder, **variables):
    script = str(Path(__file__).with_name("stored_rows.py"))
    code = f"import runpy; runpy.run_path({script!r}, run_name='__main__')"
    return json.loads(fmea(folder, "shell", "--no-imports", "-c", code, **variables))


class Visitor:
    """Someone with the password and the token that they had in the release."""

    def __init__(self, server, name, token):
        self.url, self.token = server.url, token
        self.first_page, self.opener = log_in(server, name, PASSWORD)

    def send(self, path, body=None, method=None):
        """Returns the status and the content. The API gets the token, and pages the login."""
        data = None if body is None else json.dumps(body).encode()
        headers = {"Content-Type": "application/json"}
        request = urllib.request.Request(self.url + path, data, headers, method=method)
        if path.startswith("/api/"):
            request.add_header("Authorization", f"Token {self.token}")
            return answer(request)
        if data:
            csrf = re.search(r'csrfmiddlewaretoken" value="(\w+)', self.first_page)[1]
            request.add_header("X-CSRFToken", csrf)
        return answer(request, self.opener)

    def api(self, path, body=None, method=None):
        return json.loads(self.send(f"/api/v1/{path}", body, method)[1])

    def shown(self, kind, path):
        status, content = self.send(path)
        return {"status": status, "content": READERS[kind](content) if status == 200 else None}


def _digest(content):
    return hashlib.sha256(content).hexdigest()


def _cells(content):
    page = load_workbook(io.BytesIO(content)).worksheets[0]
    return {cell.coordinate: str(cell.value) for row in page.rows for cell in row if cell.value}


def _members(content):
    with ZipFile(io.BytesIO(content)) as archive:
        return {
            name: (json.loads if name.endswith(".json") else _digest)(archive.read(name))
            for name in archive.namelist()
        }


READERS = {
    "json": json.loads,
    "csv": lambda content: list(csv.reader(io.StringIO(content.decode("utf-8-sig")))),
    "xlsx": _cells,
    "zip": _members,
    "bytes": _digest,
    "page": lambda content: html.unescape(content.decode()),
}


def losses(old, new, place=""):
    """What `new` has lost or changed of `old`, a line for each. It may have gained keys."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            if key in new:
                yield from losses(value, new[key], f"{place}/{key}")
            else:
                yield f"{place}/{key} is gone"
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from losses(*pair, f"{place}/{index}")
    elif old != new and not _rounded_otherwise(old, new):
        yield f"{place} was {old!r:.200} and is {new!r:.200}"


def _rounded_otherwise(old, new):
    """The last digits of a computed reliability depend on the computer."""
    return isinstance(old, float) and isinstance(new, float) and math.isclose(old, new)
