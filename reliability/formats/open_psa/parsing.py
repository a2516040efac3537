"""Bytes to XML elements. Nothing outside those bytes is ever read."""

from typing import NoReturn
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers.expat import ExpatError, ParserCreate

from fmea_common.errors import Refusal
from fmea_common.translation import gettext as _


def _refuse_entity(*_details: object) -> NoReturn:
    raise Refusal(_("This XML declares entities, which are not allowed."))


def parse_xml(content: bytes) -> Element:
    """Expat opens no file or address by itself, so a DOCTYPE that names one is harmless."""
    builder, parser = TreeBuilder(), ParserCreate()
    parser.buffer_text = True
    parser.specified_attributes = True  # a DOCTYPE's long default would be copied to every element
    parser.StartElementHandler = builder.start
    parser.EndElementHandler = builder.end
    parser.CharacterDataHandler = builder.data
    parser.EntityDeclHandler = parser.SkippedEntityHandler = _refuse_entity
    try:
        parser.Parse(content if b"\0" in content else content.lstrip(b" \t\r\n"), True)
    except ExpatError as error:
        message = _("This is not valid XML: there is an error at line %(line)d, column %(column)d.")
        raise Refusal(message % {"line": error.lineno, "column": error.offset + 1}) from None
    except (LookupError, ValueError):
        raise Refusal(
            _("This XML is in an encoding that cannot be read. Save it as UTF-8.")
        ) from None
    return builder.close()


def is_xml(content: bytes) -> bool:
    return content.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"<")
