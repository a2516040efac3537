"""Importing through the pages, the API and the commands, and reading pasted cells."""

import json
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.utils import timezone

from tests.helpers import nodes, rpns, texts
from tests.worksheets.imports.making import HEADER, SAMPLES, sample, xlsx
from worksheets.models import Sheet, Upload

ROW = "Brake|Stop|Snaps|No braking|Rust|3|9|4"


def file(content, name="bike.xlsx"):
    return {"file": SimpleUploadedFile(name, content)}


def uploaded(web, content, name="bike.xlsx"):
    return web.post("/imports/", file(content, name)).url


def test_no_sheet_is_stored_before_the_preview_is_accepted(web):
    url = uploaded(web, sample("industry-form.xlsx"), "wrong ending.csv")
    page = web.get(url).text
    assert all(text in page for text in ("Frayed at the lever", "column O", "Cover, Scales"))
    assert not Sheet.objects.exists()
    response = web.post(url, {"create": "", "role-14": "skip"})
    sheet = Sheet.objects.get()
    assert (response.url, rpns(sheet)) == (f"/sheets/{sheet.pk}/", [108, 108, 140, 36, 90])
    assert [(one.node_id, one.text) for one in sheet.comments.all()] == [
        (None, "Item: Bicycle Key date: 2026-03-01"),
    ]
    assert nodes(sheet, "measure")[0].owner == "Design"
    assert web.post(url, {"create": ""}).status_code == 404


@pytest.mark.parametrize(
    ("target", "followed"),
    [("/courses/?a", True), ("//example.org/", False), ("worksheets:editor", False)],
)
def test_an_import_leads_back_only_to_a_page_of_this_site(web, target, followed):
    url = web.post("/imports/", file(sample("mistakes.xlsx")), query_params={"next": target}).url
    reached = web.post(url, {"create": ""}).url
    assert reached == (target if followed else f"/sheets/{Sheet.objects.get().pk}/")


def test_the_preview_takes_another_worksheet_roles_and_scales(web):
    url = uploaded(web, xlsx(HEADER, ROW, ROW, Other=[HEADER, "Chain|Drive|Falls|None|Wear|5|6|3"]))
    form = {"shown": "FMEA", "worksheet": "Other", "role-0": "skip"}
    assert "Chain</td>" in web.post(url, form).text
    web.post(url, form | {"shown": "Other", "scales": "five", "create": ""})
    sheet = Sheet.objects.get()
    assert (sheet.title, sheet.scales.top, texts(sheet, "part")) == ("bike", 5, [""])
    assert nodes(sheet, "effect")[0].severity is None


def test_a_refusal_is_in_the_users_language_and_markup_stays_text(web):
    url = uploaded(web, b"%PDF-1.7", "<img src=x>.pdf")
    page = web.get(url, headers={"Accept-Language": "sr"}).text
    assert "PDF документ" in page
    assert "<img src=x>" not in page
    assert "&lt;img src=x&gt;" in page
    page = web.get(uploaded(web, xlsx(f"{HEADER}|<i>", f"<u>{ROW}|<s>", "||||x|<q>"))).text
    assert not any(tag in page for tag in ("<i>", "<u>", "<s>", "<q>"))
    assert [tag for tag in "iusq" if f"&lt;{tag}&gt;" not in page] == []
    assert "is empty" in web.post("/imports/", file(b" "), follow=True).text
    assert "limit of 10 MB" in web.post("/imports/", file(b"x" * 2**24), follow=True).text


def test_previews_that_were_left_are_cleared(web):
    for _ in range(7):
        uploaded(web, b"x")
    assert Upload.objects.count() == 5
    Upload.objects.update(at=timezone.now() - timedelta(days=2))
    uploaded(web, b"x")
    assert Upload.objects.count() == 1


def test_the_api_previews_and_imports(web):
    answer = web.post("/api/v1/imports/", file(sample("mistakes.xlsx")) | {"preview": "true"})
    assert answer.status_code == 200
    assert len(answer.json()["warnings"]) == 4
    assert Sheet.objects.count() == 0
    answer = web.post("/api/v1/imports/", file(sample("old-excel.xls")) | {"scales": "improved"})
    assert (answer.status_code, rpns(Sheet.objects.get(pk=answer.json()["id"]))[0]) == (201, 108)
    answer = web.post("/api/v1/imports/", file(sample("not-an-fmea.xlsx")))
    assert (answer.status_code, answer.json()["detail"][:13]) == (400, "No FMEA table")
    assert web.post("/api/v1/imports/", {}, "application/json").status_code == 415


def test_the_commands_take_a_worksheet_and_pass_on_the_warnings(tmp_path, capsys):
    call_command("analyze", SAMPLES / "industry-form.xlsx", "--json", "--sheet", "DFMEA")
    printed = json.loads(capsys.readouterr().out)
    assert (printed["rows"][0]["final_rpn"], len(printed["warnings"])) == (36, 1)
    call_command("convert", SAMPLES / "mistakes.xlsx", tmp_path / "out.csv")
    assert "cell I2" in capsys.readouterr().err
    assert "Rust,3,9,4,108" in (tmp_path / "out.csv").read_text("utf-8")


@pytest.mark.parametrize(
    ("text", "into", "level", "first"),
    [
        (ROW, "part", "part", "Brake"),
        (ROW, "cause", "part", "Brake"),
        (f"1|{ROW}|108", "part", "part", "Brake"),
        ("Snaps|No braking", "mode", "mode", "Snaps"),
        ("Cause|S|O|D|Failure mode\nRust|9|3|4|Snaps", "part", "mode", "Snaps"),
        ("'=1|Stop", "part", "part", "=1"),
    ],
)
def test_pasted_cells_are_placed_by_the_cell_their_ratings_or_their_header(
    web, mower, text, into, level, first
):
    body = {"text": text.replace("|", "\t"), "level": into}
    answer = web.post(f"/sheets/{mower.pk}/paste/", body, "application/json").json()
    assert (answer["level"], answer["nodes"][0]["text"], answer["warnings"]) == (level, first, [])
