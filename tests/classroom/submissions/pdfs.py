import io

from pypdf import PdfWriter


def blank_pdf(pages=1, size=(595, 842), password=None):
    writer, target = PdfWriter(), io.BytesIO()
    for _page in range(pages):
        writer.add_blank_page(*size)
    if password:
        writer.encrypt(password)
    writer.write(target)
    return target.getvalue()
