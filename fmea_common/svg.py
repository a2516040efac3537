"""Building SVG for both the page and the PDF.

Colours are attributes, which the PDF uses; the page's stylesheet overrides them by class in the
dark. Text is escaped by ElementTree, and numbers never pass through Django's localisation.
"""

from xml.etree.ElementTree import Element, SubElement, tostring

INK, MUTED, LINE = "#1b2330", "#586174", "#d5dae2"


def canvas(width: float, height: float, label: str) -> Element:
    size = {"viewBox": f"0 0 {width:g} {height:g}", "width": f"{width:g}", "height": f"{height:g}"}
    font = {"font-family": "Libertinus Serif, serif", "font-size": "13"}
    meaning = {"class": "chart", "role": "group", "aria-label": label}
    return Element("svg", {"xmlns": "http://www.w3.org/2000/svg"} | size | font | meaning)


def shape(parent: Element, tag: str, kind: str = "", /, **attributes: str | float) -> Element:
    named = {
        name.replace("_", "-"): value if isinstance(value, str) else f"{round(value, 2):g}"
        for name, value in attributes.items()
    }
    return SubElement(parent, tag, named | ({"class": kind} if kind else {}))


def text(
    parent: Element, x: float, y: float, words: object, anchor: str = "middle", kind: str = "muted"
) -> Element:
    fill = MUTED if kind == "muted" else INK
    element = shape(parent, "text", kind, x=x, y=y, text_anchor=anchor, fill=fill)
    element.text = str(words)
    return element


def upright(element: Element, degrees: int = -90) -> None:
    element.set("transform", f"rotate({degrees} {element.get('x')} {element.get('y')})")


def link(parent: Element, href: str | None, label: str) -> Element:
    """A group with a tooltip. On paper, where there is no `href`, it leads nowhere."""
    group = shape(parent, "a", href=href, aria_label=label) if href else shape(parent, "g")
    shape(group, "title").text = label
    return group


def markup(root: Element) -> str:
    return tostring(root, encoding="unicode")
