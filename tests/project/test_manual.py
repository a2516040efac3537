"""The manual's links and pictures."""

import re
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest

from scripts.screenshots import PICTURES

ROOT = Path(__file__).resolve().parents[2]
IMAGES = ROOT / "docs" / "images"
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]


def prose(page):
    """The page without its code blocks, where `# ` starts a comment and not a heading."""
    return re.sub(r"^ *```.*?^ *```", "", page.read_text("utf-8"), flags=re.M | re.S)


def relative_links(page):
    """The file and the anchor of each link or picture that stays within the project."""
    links = [urlsplit(target) for target in re.findall(r"\]\(([^)\s]+)", prose(page))]
    return [
        ((page.parent / unquote(link.path)).resolve() if link.path else page, link.fragment)
        for link in links
        if not link.scheme
    ]


def anchors(page):
    """The anchors that GitHub gives the page's headings."""
    headings = re.findall(r"^#+ (.+)", prose(page), flags=re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_and_picture_points_to_a_file(page):
    missing = [target for target, _ in relative_links(page) if not target.exists()]
    assert missing == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_to_a_section_points_to_a_heading(page):
    missing = [
        f"{target.name}#{anchor}"
        for target, anchor in relative_links(page)
        if anchor and anchor not in anchors(target)
    ]
    assert missing == []


def test_every_picture_is_used():
    used = {target for page in PAGES for target, _ in relative_links(page)}
    assert set(IMAGES.iterdir()) - used == set()


def test_the_script_declares_exactly_the_pictures_of_the_manual():
    assert {f"{name}.png" for name in PICTURES} == {path.name for path in IMAGES.iterdir()}
