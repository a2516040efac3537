"""One Word sample, as different programs and habits would have saved it."""

import io
import re
from zipfile import ZipFile

import pytest

from tests.worksheets.imports.making import read, sample, table, zipped
from tests.worksheets.imports.making_word import paragraph, word_table

MAIN = "word/document.xml"
with ZipFile(io.BytesIO(sample("more/one-table.docx"))) as archive:
    PARTS = {name: archive.read(name).decode() for name in archive.namelist()}
XML = PARTS[MAIN]
TABLE = re.search("<w:tbl>.*?</w:tbl>", XML)[0]
HEAD, *ROWS = re.findall("<w:tr>.*?</w:tr>", TABLE)


def run(text, look=""):
    return f'<w:r><w:rPr>{look}</w:rPr><w:t xml:space="preserve">{text}</w:t></w:r>'


def each_text(rewrite):
    pattern = "<w:r>(?:<w:rPr>.*?</w:rPr>)?<w:t(?: [^>]*)?>([^<]*)</w:t></w:r>"
    return re.sub(pattern, lambda found: rewrite(found[1]), XML)


def mark(kind):
    return f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>'


def control(content, settings=""):
    return f"<w:sdt><w:sdtPr>{settings}</w:sdtPr><w:sdtContent>{content}</w:sdtContent></w:sdt>"


def with_row_settings(row, settings):
    return row.replace("<w:tr>", f"<w:tr><w:trPr>{settings}</w:trPr>")


def moved_to(name):
    parts = {key: text.replace(MAIN, name) for key, text in PARTS.items()}
    return {name if key == MAIN else key: text for key, text in parts.items()}


BOX = f"<w:txbxContent>{TABLE}</w:txbxContent>"
OLD = '<w:del w:id="1"><w:r><w:delText>Old</w:delText></w:r></w:del>'
VARIANTS = {
    "words split over runs": each_text(lambda text: "<w:proofErr/>".join(map(run, text))),
    "tracked changes": each_text(lambda text: f'{OLD}<w:ins w:id="2">{run(text)}</w:ins>'),
    "moved text": each_text(
        lambda text: f"<w:moveFrom>{run('Old')}</w:moveFrom><w:moveTo>{run(text)}</w:moveTo>"
    ),
    "a deleted row": XML.replace(ROWS[0], with_row_settings(ROWS[1], "<w:del/>") + ROWS[0]),
    "an inserted row": XML.replace(ROWS[0], with_row_settings(ROWS[0], "<w:ins/>")),
    "controls round texts": each_text(lambda text: control(run(text))),
    "controls round rows": XML.replace(ROWS[0], control(ROWS[0])),
    "controls round cells": re.sub("<w:tc>.*?</w:tc>", lambda cell: control(cell[0]), XML),
    "unfilled controls": each_text(
        lambda text: control(run("Click here"), "<w:showingPlcHdr/>") + run(text)
    ),
    "simple fields": each_text(lambda text: f'<w:fldSimple w:instr="X">{run(text)}</w:fldSimple>'),
    "nested fields": each_text(
        lambda text: (
            f"{mark('begin')}<w:r><w:instrText>IF</w:instrText></w:r>"
            f"{mark('begin')}{mark('separate')}{run('1')}{mark('end')}"
            f"{mark('separate')}{run(text)}{mark('end')}"
        )
    ),
    "hyperlinks": each_text(lambda text: f'<w:hyperlink w:anchor="a">{run(text)}</w:hyperlink>'),
    "in a frame": XML.replace(TABLE, f"<w:tbl><w:tr><w:tc>{TABLE}<w:p/></w:tc></w:tr></w:tbl>"),
    "a table in a cell": re.sub(
        "<w:p><w:r><w:t[^>]*>Coil burns out</w:t></w:r></w:p>", word_table(["Coil|burns|out"]), XML
    ),
    "in a text box": XML.replace(
        TABLE,
        f"<w:p><w:r><mc:AlternateContent><mc:Choice>{BOX}</mc:Choice>"
        f"<mc:Fallback>{BOX}</mc:Fallback></mc:AlternateContent></w:r></w:p>",
    ),
    "indented rows": XML.replace("<w:tr>", '<w:tr><w:trPr><w:gridBefore w:val="1"/></w:trPr>'),
    "a row without its first cell": XML.replace(
        ROWS[1],
        with_row_settings(
            re.sub("<w:tc>.*?</w:tc>", "", ROWS[1], count=1), '<w:gridBefore w:val="1"/>'
        ),
    ),
    "a header for every page": XML.replace(HEAD, with_row_settings(HEAD, "<w:tblHeader/>")),
    "the header typed again": XML.replace(ROWS[2], HEAD + ROWS[2]),
    "another prefix": XML.replace("w:", "ns0:").replace("xmlns:w=", "xmlns:ns0="),
    "no prefix": XML.replace("w:", "").replace("xmlns:w=", "xmlns="),
    "strict": {
        name: re.sub(
            r"schemas.openxmlformats.org/(wordprocessingml|officeDocument)/2006",
            r"purl.oclc.org/ooxml/\1",
            text,
        )
        for name, text in PARTS.items()
    },
    "UTF-16": {**PARTS, MAIN: XML.replace("UTF-8", "UTF-16").encode("utf-16")},
    "another name": moved_to("word/main.xml"),
    "another folder": moved_to("content/text.xml"),
    "footnotes and comments": {
        **PARTS,
        MAIN: each_text(
            lambda text: (
                f'<w:commentRangeStart w:id="1"/>{run(text)}<w:commentRangeEnd w:id="1"/>'
                '<w:r><w:commentReference w:id="1"/><w:footnoteReference w:id="2"/></w:r>'
            )
        ),
        "word/footnotes.xml": f"<w:footnotes>{paragraph('A footnote')}</w:footnotes>",
        "word/comments.xml": f"<w:comments>{TABLE}</w:comments>",
    },
    "soft hyphens": each_text(
        lambda text: f"{run(text[:3])}<w:r><w:softHyphen/></w:r>{run(text[3:])}"
    ),
    "pasted soft hyphens": each_text(lambda text: run(re.sub("(?<=[a-z])(?=e)", "\xad", text))),
    "no-break spaces": each_text(lambda text: run(text.replace(" ", "\xa0"))),
    "hidden text": each_text(
        lambda text: run("Hint", "<w:vanish/>") + run(text, '<w:vanish w:val="0"/>')
    ),
    "hidden paragraph marks": XML.replace(
        "<w:p>", "<w:p><w:pPr><w:rPr><w:vanish/></w:rPr></w:pPr>"
    ),
    "text that was hidden": each_text(
        lambda text: run(text, "<w:rPrChange><w:rPr><w:vanish/></w:rPr></w:rPrChange>")
    ),
}


@pytest.mark.parametrize("name", VARIANTS)
def test_word_reads_the_same_however_it_is_saved(name):
    variant = VARIANTS[name]
    parts = variant if isinstance(variant, dict) else {**PARTS, MAIN: variant}
    assert parts != PARTS
    reading = read(zipped(parts))
    assert (table(reading), reading.warnings) == (table(read(zipped(PARTS))), [])
