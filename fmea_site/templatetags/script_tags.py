"""A template tag that lists a page's scripts, so that they load at once, not import by import."""

import fnmatch
from functools import cache

from django import template
from django.conf import settings
from django.templatetags.static import static
from django.utils.html import format_html_join
from django.utils.safestring import SafeString

register = template.Library()


@cache
def _links(patterns: tuple[str, ...]) -> SafeString:
    folder = settings.STATICFILES_DIRS[0]
    names = sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*.js"))
    urls = ((static(name),) for pattern in patterns for name in fnmatch.filter(names, pattern))
    return format_html_join("", '<link rel="modulepreload" href="{}">', urls)


@register.simple_tag
def preload_modules(*patterns: str) -> SafeString:
    return _links(patterns)
