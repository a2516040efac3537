"""Word files to read."""

from xml.sax.saxutils import escape

from tests.worksheets.imports.making import zipped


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
