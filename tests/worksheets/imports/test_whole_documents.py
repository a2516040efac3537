"""Reports with several tables, banners and prose, in workbooks, Word and Markdown."""

import csv
import json
from datetime import date
from xml.sax.saxutils import escape

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from hypothesis import given, settings
from hypothesis import strategies as st

from fmea_common.errors import Refusal
from scales.scale_set import built_in
from tests.classroom.scene import Scene
from tests.classroom.submissions.test_uploads import accept, upload
from tests.helpers import libreoffice
from tests.worksheets.imports.making import HEADER, KEYS, SAMPLES, read, sample, table, xlsx, zipped
from worksheets.domain.rows import rows_of
from worksheets.examples import example
from worksheets.exports.formats import export
from worksheets.models import Sheet

EXPECTED = list(
    csv.DictReader((SAMPLES / "more/expected.tsv").read_text("utf-8").splitlines(), delimiter="\t")
)
QUIET = ("sections.md", "emphasis.md", "polish-headings.csv", "one-table.docx", "seven-steps.xlsx")
ROW, OTHER = "Brake|Stop|Snaps|No braking|Rust|3|9|4", "Chain|Drive|Falls|No drive|Wear|5|6|3"
SECTIONS = sample("more/sections.md").decode()
EXPLAINED = ("Explanation", "We chose the brake.", "Comment on the RPNs", "Rust is worst.")


def paragraph(text):
    return f"<w:p><w:r><w:t>{escape(text)}</w:t></w:r></w:p>"


def word_cell(text):
    """`^` continues the cell above, and each `>` at the end covers one more column."""
    span = f'<w:gridSpan w:val="{text.count(">") + 1}"/>' + "<w:vMerge/>" * (text == "^")
    return f"<w:tc><w:tcPr>{span}</w:tcPr>{paragraph(text.strip('^>'))}</w:tc>"


def word_table(lines):
    rows = (f"<w:tr>{''.join(map(word_cell, line.split('|')))}</w:tr>" for line in lines)
    return f"<w:tbl>{''.join(rows)}</w:tbl>"


def word_of(body, start=""):
    return zipped({"word/document.xml": f"{start}<w:document><w:body>{body}</w:body></w:document>"})


def word(*blocks):
    return word_of("".join(paragraph(b) if isinstance(b, str) else word_table(b) for b in blocks))


def markdown(header, *lines):
    return "\n".join(f"|{line}|" for line in (header, "---|---", *lines))


def first_row(reading):
    return rows_of(reading.document)[0]


@pytest.mark.parametrize("name", sorted({row["file"] for row in EXPECTED}))
def test_every_further_sample_gives_its_rows(name):
    reading, keys = read(sample(f"more/{name}")), (*KEYS, "rpn", "final_rpn")
    assert table(reading, *keys) == [
        "|".join(row[key] for key in keys) for row in EXPECTED if row["file"] == name
    ]
    assert len(reading.warnings) <= (0 if name in QUIET else 2)


def test_all_three_effects_arrive():
    reading = read(sample("more/three-effects.xlsx"))
    assert first_row(reading).effect.system_text == "No tea"
    assert (
        first_row(reading).cause.notes
        == "Next higher level - on the kettle: Kettle is out of order"
    )
    assert "“Next higher level - on the kettle” (column E)" in reading.warnings[0]


def test_a_row_of_sentences_is_not_taken_for_the_header():
    lines = (
        "No.|Failure Mode|Possible Causes|Failure Effects|Method of Detection",
        "1|Module fails to operate|Internal failure|Severe effect on use|Function of part is lost",
        "2|Leaks|Seal|Wet floor|Looking",
    )
    assert table(read(word(lines)), "mode") == ["Module fails to operate", "Leaks"]


def test_a_later_step_may_shorten_the_mode():
    failures = (
        "Failure mode|Effect|Severity|Cause",
        "Flash exceeding 0.1 mm at the parting line|Sharp edge|6|Low clamp force",
        "Wrong grade loaded into the hopper|Weak part|9|Similar bags",
    )
    risks = ("Failure mode|Occurrence|Detection", "Wrong grade loaded|3|7", "Flash at parting|4|3")
    assert table(read(word(failures, "Risks", risks)), "rpn") == ["72", "189"]


def test_a_summary_in_other_words_adds_no_rows():
    full = markdown(
        "ID|Component|Failure mode|Severity|Occurrence|Detection",
        "A01|Pump|The seal lets water through|8|3|2",
        "A02|Pump|The shaft snaps|9|2|4",
    )
    summary = markdown("ID|Failure mode|S|O|D", "A02|Broken axle|9|2|4")
    assert table(read(f"{full}\n\nWorst\n\n{summary}".encode()), "rpn") == ["48", "72"]


def test_a_page_footer_in_several_cells_is_no_row():
    text = "\n".join((HEADER, ROW, "|RPN = O x S x D||||||", OTHER)).replace("|", ";")
    lines = text.splitlines()
    lines[2] += ";Page: 2/7"
    lines[0] += ";Remarks"
    assert table(read("\n".join(lines).encode()), "rpn") == ["108", "90"]


def test_a_link_to_a_file_keeps_only_its_text():
    line = ROW.replace("Rust", "[Rust](file:///notes/rust.txt)")
    assert table(read(markdown(HEADER, line).encode()), "cause") == ["Rust"]


def test_what_is_no_rating_is_kept_in_the_notes():
    row = first_row(read(markdown(HEADER, ROW.replace("|3|", "|0.8|")).encode()))
    assert (row.cause.occurrence, row.cause.notes) == (None, "Occurrence: 0.8")


def test_a_numbered_chapter_is_not_the_title():
    assert read(word("Brake", (HEADER, ROW))).document.title == "Brake"
    assert read(word("1. Scope", (HEADER, ROW))).document.title == ""


def test_a_header_that_is_a_table_by_itself_keeps_its_rows():
    content = word(["Failure mode|Cause|Effect"], "", ["Overheats|Too small|Stops"])
    assert table(read(content), "mode", "cause") == ["Overheats|Too small"]


def test_a_template_s_questions_are_no_row_even_with_sample_ratings():
    questions = "Which part?|What for?|What goes wrong?|What follows?|Why is that?|10|10|10"
    assert table(read(word((HEADER, questions, ROW))), "rpn") == ["108"]


def test_modes_with_only_controls_and_measures_are_a_sheet():
    content = markdown("Failure mode|Detection|Mitigation", "Link drops|Time-out|Retry").encode()
    assert table(read(content), "mode") == ["Link drops"]


def test_a_report_s_other_tables_can_be_kept_as_a_comment():
    assert "It draws the current" in read(sample("more/one-table.docx")).notes


def test_a_safety_mechanism_is_a_control():
    [control] = first_row(read(sample("more/safety-mechanism.csv"))).cause.controls
    assert control.text == "Thermal fuse"


@pytest.mark.parametrize(
    "content",
    [
        SECTIONS.replace("\n", "\r\n").encode("utf-8-sig"),
        SECTIONS.replace("\n", "\r").encode(),
        SECTIONS.encode("utf-16"),
        SECTIONS.replace("\n| ", "\n").replace(" |\n", "\n").encode(),
        SECTIONS.replace("|---", "| :-: ").replace("\n|", "\n  |").encode(),
        SECTIONS.replace("| Heats", "\n| Heats").encode(),
        SECTIONS.replace("Coil burns", "`Coil` <b>burns</b><!-- x -->").encode(),
        f"---\ntitle: x\n---\n```\n{markdown(HEADER, ROW)}\n```\n{SECTIONS}".encode(),
    ],
    ids=range(8),
)
def test_markdown_reads_the_same_however_it_is_typed(content):
    reading = read(content)
    assert table(reading) == table(read(SECTIONS.encode()))
    assert (len(table(reading)), reading.warnings) == (4, [])


def test_markdown_keeps_what_only_looks_like_markup():
    reading = read(
        markdown(
            HEADER, r"a_b_c|2 * 3|<timeout> \| x|T &gt; 5<br>hot|![Rust](a.png) x|3|9|4"
        ).encode()
    )
    assert table(reading) == ["a_b_c|2 * 3|<timeout> | x|T > 5\nhot|x|3|9|4"]


def test_an_html_table_in_markdown_has_merged_cells():
    head = "".join(f"<th>{one}" for one in ("Failure mode", "Cause", "O", "S", "D"))
    rows = "<tr><td rowspan=2>Snaps<td>Rust<td>3<td rowspan=2>9<td>4<tr><td>Wear<td>2<td>5"
    reading = read(f"# Brake\n\n<table><tr>{head}{rows}</table>".encode())
    assert table(reading, "mode", "cause", "rpn") == ["Snaps|Rust|108", "Snaps|Wear|90"]


def test_a_card_for_each_failure_is_one_sheet():
    cards = [
        f"### {mode}\n\n"
        + markdown(
            "Field|Value",
            "Effect|Stops",
            f"Cause|{cause}",
            "Severity|9",
            f"Occurrence|{rating}",
            "Detection|4",
        )
        for mode, cause, rating in (("Snaps", "Rust", 3), ("Slips", "Oil", "?"))
    ]
    reading = read("\n\n".join(cards).encode())
    assert table(reading, "mode", "cause", "rpn") == ["Snaps|Rust|108", "Slips|Oil|"]
    assert reading.warnings[0].startswith("Line 18, column 2:")


@pytest.mark.parametrize(
    "blocks",
    [
        [[HEADER, ROW, "^|^|^|^|Oil|2|^|5", OTHER]],
        [[HEADER, "Front>>>>>>>", ROW, "||||Oil|2||5", "Rear>>>>>>>", OTHER]],
        [[HEADER, ROW, "^|^|^|^|Oil|2|^|5"], "Page 2", [OTHER]],
        [[HEADER, ROW, "||||Oil|2||5"], "Drive", [HEADER, OTHER], ["Rev|Date", "A|Monday"]],
        [
            [
                HEADER.replace("Part", "Part>"),
                ROW.replace("Stop", "Stop>"),
                "||||Oil>|2||5",
                OTHER.replace("Falls", "Falls>"),
            ]
        ],
    ],
    ids=["merged", "banners", "no second header", "repeated header", "uneven borders"],
)
def test_word_reads_the_same_however_it_is_laid_out(blocks):
    assert table(read(word(*blocks))) == [ROW, "Brake|Stop|Snaps|No braking|Oil|2|9|5", OTHER]


def test_word_gives_the_text_as_it_now_stands():
    changed = (
        "<w:del><w:r><w:delText>Old</w:delText></w:r></w:del><w:ins><w:r><w:t>Ru</w:t></w:r></w:ins>"
        "<w:r><w:instrText>HYPERLINK x</w:instrText></w:r><w:sdt><w:r><w:t>st</w:t></w:r></w:sdt>"
    )
    body = word_table([HEADER, ROW]).replace("<w:r><w:t>Rust</w:t></w:r>", changed)
    assert table(read(word_of(f"<w:tbl><w:tr><w:tc>{body}</w:tc></w:tr></w:tbl>"))) == [ROW]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (word("Only text."), "has no table"),
        (word(["Topic|Entry", "Team|4"]), "No FMEA table"),
        (word_of("<w:p>"), "damaged"),
        (word_of(paragraph("x").replace("x", "&a;"), '<!DOCTYPE d [<!ENTITY a "x">]>'), "damaged"),
        (
            word_of(
                word_table(["x" + ">" * 300]).replace(
                    word_cell("x" + ">" * 300), word_cell("x" + ">" * 300) * 8000
                )
            ),
            "too large",
        ),
        (word([HEADER, *[ROW] * 10_001]), "at most 10000 rows"),
    ],
    ids=range(6),
)
def test_a_word_file_that_cannot_be_read_says_why(content, message):
    with pytest.raises(Refusal, match=message):
        read(content)


@settings(max_examples=25)
@given(
    st.lists(st.sampled_from(["row", "row", "banner", "header", "gap"]), min_size=1, max_size=12)
)
def test_banners_headers_and_gaps_add_no_row_and_drop_none(kinds):
    lines, expected = [HEADER, "Front"], []
    for number, kind in enumerate(["row", *kinds, "row"]):
        row = f"Part {number}|Job {number}|Mode {number}|Stops|Cause {number}|3|9|4"
        lines.append({"row": row, "banner": "Rear", "header": HEADER, "gap": ""}[kind])
        expected += [row] * (kind == "row")
    text = "\n".join([*lines, "", "Rev|Date|Author|Change", "A|Monday|Group 4|First draft"])
    assert table(read(text.replace("|", ",").encode())) == expected


def test_steps_are_joined_by_id_and_a_warning_names_the_steps_own_cell():
    reading = read(
        xlsx(
            "ID|Failure mode|Effect|Cause",
            "F1|Snaps|No braking|Rust",
            "F2|Snaps|No braking|Oil",
            Risks=["ID|Severity|Occurrence|Detection", "F2|9|2|x", "F1|9|3|4"],
            Actions=["ID|Action|Owner", "F1|Grease|Design", "F1|Cover|Service", "F9|Pray|Nobody"],
        )
    )
    assert table(reading, "cause", "rpn") == ["Rust|108", "Oil|"]
    measures = first_row(reading).cause.rounds[0].measures
    assert [(one.text, one.owner) for one in measures] == [
        ("Grease", "Design"),
        ("Cover", "Service"),
    ]
    assert [one.partition(":")[0] for one in reading.warnings] == [
        "Sheet Actions, row 4",
        "Sheet Risks, cell D2",
    ]
    assert "Pray" in reading.notes


def test_whole_worksheets_stay_apart_and_a_summary_adds_no_rows():
    summary = ["Failure mode|Effect|RPN", "Snaps|No braking|108"]
    reading = read(xlsx(HEADER, ROW, OTHER, "", "Top risks", *summary, Old=[HEADER, ROW]))
    assert table(reading) == [ROW, OTHER]
    assert "Old" in reading.worksheets


def test_a_measure_keeps_its_owner_date_and_status_and_the_rest_is_a_note():
    header = f"{HEADER}|Action|Responsible|Due date|Status|Cost centre"
    lines = f"{ROW}|Grease|Design|5.3.2027.|Completed|K7", f"{OTHER}|Cover||3/4/2027|Stuck"
    first, second = (row.cause for row in rows_of(read(xlsx(header, *lines)).document))
    [measure] = first.rounds[0].measures
    assert (measure.owner, measure.due, measure.status) == ("Design", date(2027, 3, 5), "done")
    assert first.notes == "Cost centre: K7"
    assert second.notes == "Due date: 3/4/2027\nStatus: Stuck"


def test_ratings_in_the_scales_words_are_understood_but_not_another_scales():
    header = "Failure mode|Cause|Probability|Severity|Detection"
    assert table(read(xlsx(header, "Snaps|Rust|Remote|Very high|almost certain")), "rpn") == ["8"]
    reading = read(xlsx(header, "Snaps|Rust|Unlikely|9|4"), scales=built_in("improved"))
    assert table(reading, "occurrence") == ["3"]
    assert "covers 2–3" in reading.warnings[0]
    other = read(xlsx(header, "Snaps|Rust|3|High|4", "Slips|Oil|3|Medium|4"))
    assert table(other, "severity") == ["", ""]


def test_unknown_headings_are_guessed_in_order_and_said_to_be():
    reading = read(xlsx("Aaa|Bbb|Ccc|Ddd|Eee|O|S|D|RPN", f"{ROW}|108"))
    assert table(reading) == [ROW]
    assert all("its heading does not say so" in one for one in reading.warnings)
    assert len(reading.warnings) == 5


def test_warnings_of_one_kind_are_told_once():
    reading = read(xlsx(f"{HEADER}|RPN", *(f"{ROW}|{wrong}" for wrong in range(200, 400))))
    [warning] = reading.warnings
    assert "cell I2" in warning
    assert "More like this: 199 (cell I3; cell I4" in warning
    assert len(reading.every_warning) == reading.wrong_rpns == 200


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("Part,Effect,Cause,O,S,D\na,b,c,1,2,3\n", "No column was found for the failure mode"),
        ("Mode,Cause,O,S,D\na,b,1,2,3\na,b, c,1,2,3\n", "Row 3: This line has 6 cells"),
        ("Mode,Cause,O,S,D\na,b,1,2,3\nc,1,2,3\nd,e,1,2,3\n", "Row 3: This line has 4 cells"),
    ],
)
def test_a_missing_mode_and_a_ragged_line_are_named(text, warning):
    assert any(warning in one for one in read(text.encode()).warnings)


@pytest.mark.parametrize(
    "wrapping", ["Here:\n```json\n%s\n```\nDone.", "// mine\n%s", "# a\n/* b */ %s"]
)
def test_json_is_read_in_a_fence_or_after_a_comment(wrapping):
    data = json.loads(export(example("mower", "en"), "json")) | {"version": "1"}
    assert table(read((wrapping % json.dumps(data)).encode()), "rpn")[:3] == ["70", "147", "70"]
    with pytest.raises(Refusal, match=f"at line {wrapping.partition('%')[0].count(chr(10)) + 1},"):
        read((wrapping % '{"format": x}').encode())


@pytest.mark.slow
def test_an_error_in_an_old_excel_file_is_named(tmp_path):
    (tmp_path / "a.xlsx").write_bytes(xlsx(HEADER, ROW.replace("|3|", "|=1/0|")))
    [warning] = read(libreoffice(tmp_path / "a.xlsx", "xls").read_bytes()).warnings
    assert "cell F2: “#DIV/0!”" in warning


@pytest.mark.parametrize(
    "files",
    [
        {"both.docx": word("Bicycle", [HEADER, ROW], *EXPLAINED)},
        {"text.docx": word("Bicycle", *EXPLAINED), "table.xlsx": xlsx(HEADER, ROW)},
    ],
    ids=["one file", "two files"],
)
class TestProse:
    @pytest.mark.parametrize("is_taken", [True, False])
    def test_is_offered_in_the_preview(self, web, files, is_taken):
        uploads = [SimpleUploadedFile(name, content) for name, content in files.items()]
        url = web.post("/imports/", {"file": uploads}).url
        assert "Rust is worst." in web.get(url).text
        web.post(url, {"create": "", "offered": ""} | ({"prose": "on"} if is_taken else {}))
        sheet = Sheet.objects.get()
        assert (sheet.explanation, sheet.rpn_comment) == (EXPLAINED[1::2] if is_taken else ("", ""))

    def test_comes_with_a_hand_in_from_a_zip(self, db, files):
        scene = Scene(team_size=1)
        entry = scene.enrol("student1", full_name="Student One")
        folder = "Student One_1_assignsubmission_file"
        upload(scene, {"all.zip": zipped({f"{folder}/{name}": one for name, one in files.items()})})
        accept(scene)
        document = scene.standing(entry).counting.submission.document
        assert (document.explanation, document.rpn_comment) == EXPLAINED[1::2]
        assert [row.risk.rpn for row in rows_of(document)] == [108]
