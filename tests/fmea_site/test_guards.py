"""Limits, lanes, error pages and the policy on every answer."""

import logging
import sys
import threading
from contextlib import ExitStack

import pytest
from django.core.cache import cache
from django.test import Client

from fmea_common import concurrency, rate_limits
from fmea_common.errors import TooManyTries
from fmea_site.logs import ErrorFormatter
from tests.fmea_site.remote import eventually
from tests.helpers import logged_in, sheet_data, workbook
from worksheets.exports import excel
from worksheets.imports.readers.json_file import parse_document
from worksheets.models import Sheet
from worksheets.sheets import create_sheet


def test_costly_calls_are_limited_for_each_account(web, mower, editor):
    url = f"/sheets/{mower.pk}/download/csv/"
    assert {web.get(url).status_code for _ in range(rate_limits.COSTLY_A_MINUTE)} == {200}
    refused = web.get(url, headers={"Accept-Language": "sr"})
    assert refused.status_code == 429
    assert refused["Retry-After"] == "30"
    assert "Превише" in refused.text
    assert web.get(f"/api/v1/sheets/{mower.pk}/csv/").status_code == 429
    assert (
        web.get(f"/sheets/{mower.pk}/").status_code == logged_in(editor).get(url).status_code == 200
    )
    cache.clear()
    assert web.get(url).status_code == 200


@pytest.mark.parametrize(
    ("proxies", "address"), [(0, "127.0.0.1"), (1, "192.0.2.2"), (3, "127.0.0.1")]
)
def test_only_our_own_proxies_are_believed(rf, settings, proxies, address):
    settings.PROXIES = proxies
    assert (
        rate_limits.address_of(rf.get("/", headers={"X-Forwarded-For": "192.0.2.1, 192.0.2.2"}))
        == address
    )


def test_a_full_slow_lane_leaves_the_quick_one_free():
    release, refused, running = threading.Event(), [], []

    def slow_request():
        with concurrency.quick_lane():
            try:
                with concurrency.slow_lane():
                    running.append(1)
                    release.wait()
            except TooManyTries:
                refused.append(1)

    threads = [
        threading.Thread(target=slow_request)
        for _ in range(concurrency.SLOW + concurrency.MOST_WAITING + 3)
    ]
    with ExitStack() as stack:
        stack.callback(release.set)
        for thread in threads:
            thread.start()
        eventually(lambda: len(refused) == 3 and len(running) == concurrency.SLOW)
        with concurrency.quick_lane():
            assert len(running) == concurrency.SLOW
    for thread in threads:
        thread.join()
    assert len(running) == concurrency.SLOW + concurrency.MOST_WAITING


def test_a_poll_is_put_off_while_too_many_others_wait(web, mower):
    url, release = f"/sheets/{mower.pk}/poll/", threading.Event()

    def slow_poll():
        with concurrency.poll_gate() as admitted:
            admitted and release.wait()

    threads = [threading.Thread(target=slow_poll) for _ in range(concurrency.MOST_POLLS + 1)]
    with ExitStack() as stack:
        stack.callback(release.set)
        for thread in threads:
            thread.start()
        eventually(lambda: not all(thread.is_alive() for thread in threads))
        assert (web.get(url).status_code, web.get("/").status_code) == (202, 200)
    for thread in threads:
        thread.join()
    assert web.get(url).status_code == 200


@pytest.mark.slow
def test_a_large_export_is_made_in_another_process_in_its_language(web, student, monkeypatch):
    monkeypatch.setattr(excel, "save", None)  # so this process cannot have made it
    document = parse_document(sheet_data(*[{"text": "Хабање"}] * 151))
    sheet = create_sheet(document=document, owner=student)
    content = web.get(f"/sheets/{sheet.pk}/download/xlsx/?language=sr").content
    assert workbook(content).active["B4"].value == "Део"


def test_every_answer_has_the_policy(client, web, settings):
    for response in (
        client.get("/"),
        client.get("/health/"),
        web.get("/nowhere/"),
        web.get("/api/v1/sheets/"),
        client.get(f"{settings.STATIC_URL}logo.svg"),
    ):
        assert response["Content-Security-Policy"].startswith(
            "default-src 'self'; object-src 'none'"
        )


def test_an_upload_past_every_limit_is_not_read(client, db):
    response = client.generic("POST", "/imports/", b"x", CONTENT_LENGTH=str(2**30))
    assert response.status_code == 413
    assert "limit of 200 MB" in response.text


def test_a_form_sent_in_place_of_json_is_refused(web, mower):
    assert web.post(f"/sheets/{mower.pk}/edits/", {"a": "b"}).status_code == 400


def test_a_fault_of_ours_gets_a_page_and_a_log_line_without_the_text(student, mower):
    Sheet.objects.update(scales_json='{"name": "SECRET"')
    client = Client(raise_request_exception=False, headers={"Accept-Language": "sr-Latn"})
    client.force_login(student)
    response = client.get(f"/sheets/{mower.pk}/")
    assert response.status_code == 500
    assert 'lang="sr-latn"' in response.text
    assert "base.css" in response.text
    try:
        int("SECRET")
    except ValueError:
        record = logging.LogRecord(
            "django", logging.ERROR, "", 0, "/join/SECRET/", (), sys.exc_info()
        )
    line = ErrorFormatter().format(record)
    assert "ValueError at fmea_site/test_guards.py" in line and "SECRET" not in line
