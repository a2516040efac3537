import re

import polib
import pytest

from scripts import messages
from tests.helpers import program

pytestmark = pytest.mark.parametrize("domain", messages.DOMAINS)


def catalogue(locale, domain):
    entries = polib.pofile(str(messages.path_of(locale, domain)))
    assert len(entries) > 10
    return entries


def translations(entries):
    return {
        one.msgid_with_context: [*one.msgstr_plural.values()] or [one.msgstr] for one in entries
    }


def test_every_message_in_the_source_is_translated_and_none_is_fuzzy(domain):
    program("xgettext", package="GNU gettext")
    merged = messages.merged(domain)
    assert [entry.msgid for entry in merged if not entry.translated()] == []
    assert translations(merged) == translations(catalogue("sr", domain))


def test_translations_keep_their_placeholders_and_have_three_plural_forms(domain):
    for entry in catalogue("sr", domain):
        [forms] = translations([entry]).values()
        wanted = set(re.findall(r"%\(\w+\)\w", entry.msgid_plural or entry.msgid))
        assert len(forms) == (3 if entry.msgid_plural else 1)
        assert all(set(re.findall(r"%\(\w+\)\w", form)) == wanted for form in forms), entry.msgid


def test_latin_is_derived_from_cyrillic_and_both_are_compiled(domain):
    cyrillic = catalogue("sr", domain)
    for locale, expected in (("sr", cyrillic), ("sr_Latn", messages.in_latin(cyrillic))):
        compiled = polib.mofile(str(messages.path_of(locale, domain).with_suffix(".mo")))
        assert translations(catalogue(locale, domain)) == translations(expected)
        assert translations(compiled) == translations(expected)
