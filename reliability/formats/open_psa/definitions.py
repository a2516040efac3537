"""Collect what a model's files define, and find the definition that a name refers to."""

from collections.abc import Collection, Iterator
from xml.etree.ElementTree import Element

from fmea_common.errors import Refusal
from fmea_common.excerpts import excerpt
from fmea_common.translation import gettext as _
from reliability.formats.open_psa import refusals
from reliability.formats.open_psa.model import DEEPEST, OURS, Notes
from reliability.formats.open_psa.refusals import place_of, refusal

EVENTS = ("gate", "basic-event", "house-event")
_NOTES = ("label", "attributes")
_KINDS = {f"define-{kind}": kind for kind in (*EVENTS, "parameter", "CCF-group")}
_LONGEST_PATH = 1000  # every private name repeats it


def content(element: Element) -> list[Element]:
    return [child for child in element if child.tag not in _NOTES]


def notes_on(element: Element, default_label: str = "") -> Notes:
    ours = {
        name.removeprefix(OURS): attribute.get("value", "")
        for attributes in element.findall("attributes")
        for attribute in attributes
        if (name := attribute.get("name", "")).startswith(OURS)
    }
    return Notes(element.findtext("label", "").strip() or default_label, ours)


class Definition:
    __slots__ = ("element", "file", "kind", "name", "path", "scope")

    def __init__(self, kind: str, element: Element, file: str, scope: str, private: bool) -> None:
        self.kind, self.element, self.file = kind, element, file
        self.scope = scope  # its containers' names, each followed by a dot
        self.path = scope + element.get("name", "")
        self.name = self.path if private else element.get("name", "")  # unique in the model

    @property
    def place(self) -> str:
        return place_of(self.file, self.name)

    @property
    def body(self) -> Element:
        """Its formula or expression."""
        if len(children := content(self.element)) != 1:
            raise self.refusal(refusals.not_one_value())
        return children[0]

    def refusal(self, message: str) -> Refusal:
        return refusal(self.place, message)


class Namespace:
    def __init__(self) -> None:
        self.by_name: dict[str, Definition] = {}
        self.by_path: dict[str, Definition] = {}

    def add(self, new: Definition) -> None:
        if old := self.by_name.get(new.name) or self.by_path.get(new.path):
            if old.file == new.file:
                raise new.refusal(_("This name is defined twice."))
            message = _("This name is defined in two files: %(first)s and %(second)s.")
            files = {"first": excerpt(old.file, 200), "second": excerpt(new.file, 200)}
            raise refusal(place_of("", new.name), message % files)
        self.by_name[new.name] = self.by_path[new.path] = new

    def _candidates(self, name: str, scope: str) -> Iterator[Definition | None]:
        yield self.by_name.get(name)
        yield self.by_path.get(name)
        # SCRAM does not look in the outer containers, so they come last, where they change nothing.
        while scope:
            scope = scope[: scope.rfind(".", 0, -1) + 1]
            yield self.by_path.get(scope + name)

    def find(self, name: str, scope: str, kinds: Collection[str]) -> Definition | None:
        """A name of the same container hides a public one."""
        if (local := self.by_path.get(scope + name)) and local.kind in kinds:
            return local
        for found in self._candidates(name, scope):
            if found and found.kind in kinds:
                return found
        return None

    def referred_to(
        self, reference: Element, user: Definition, kinds: Collection[str]
    ) -> Definition:
        name = reference.get("name", "")
        if found := self.find(name, user.scope, kinds):
            return found
        for one in self.by_name.values():
            if one.kind in kinds and one.name != name == one.element.get("name"):
                message = _("“%(name)s” is private. Refer to it as “%(path)s”.")
                raise user.refusal(
                    message % {"name": excerpt(name), "path": excerpt(one.path, 200)}
                )
        raise user.refusal(refusals.undefined(name))


class Definitions:
    """The three kinds of event share their names. Parameters, groups and trees have their own."""

    def __init__(self) -> None:
        self.events, self.parameters = Namespace(), Namespace()
        self.groups, self.trees = Namespace(), Namespace()
        self.members: dict[Definition, list[Definition]] = {}  # of each common-cause group
        self.roots: list[Element] = []

    def add_file(self, file: str, root: Element) -> None:
        if root.tag != "opsa-mef":
            raise refusals.unsupported(place_of(file, "Open-PSA"), root)
        self.roots.append(root)
        self._add_all(root, file, "", private=False, depth=0)

    def _add_all(
        self, container: Element, file: str, scope: str, private: bool, depth: int
    ) -> None:
        for element in content(container):
            tag, role = element.tag, element.get("role")
            hidden = private if role is None else role == "private"
            one = Definition(_KINDS.get(tag, tag), element, file, scope, hidden)
            if role not in (None, "private", "public"):
                raise one.refusal(refusals.not_valid(role or ""))
            if tag in _KINDS:
                self._add(one, hidden)
            elif tag == "model-data" and not depth:
                self._add_all(element, file, scope, hidden, 1)
            elif tag == ("define-component" if depth else "define-fault-tree"):
                if depth > DEEPEST:
                    raise one.refusal(refusals.too_deep())
                if len(one.path) > _LONGEST_PATH:
                    raise one.refusal(refusals.not_valid(one.path))
                if not depth and self.trees.by_name.setdefault(one.name, one).file != file:
                    self.trees.add(one)
                self._add_all(element, file, f"{one.path}.", hidden, depth + 1)
            else:
                raise refusals.unsupported(place_of(file, one.name or container.tag), element)

    def _add(self, one: Definition, private: bool) -> None:
        if one.kind == "parameter":
            self.parameters.add(one)
        elif one.kind != "CCF-group":
            self.events.add(one)
        else:
            self.groups.add(one)
            self.members[one] = []
            for element in one.element.iterfind("members/*"):
                if element.tag != "basic-event":
                    raise refusals.unsupported(one.place, element)
                member = Definition("basic-event", element, one.file, one.scope, private)
                self.events.add(member)
                self.members[one].append(member)


def truth(constant: Element, user: Definition) -> bool:
    value = constant.get("value", "").strip()
    if value not in ("true", "false", "1", "0"):
        raise user.refusal(refusals.not_valid(value))
    return value in ("true", "1")
