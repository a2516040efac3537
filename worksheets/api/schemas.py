"""Request and response schemas, for validation and for the OpenAPI document."""

from collections.abc import Callable
from datetime import datetime
from typing import Any, Literal, TypeVar
from uuid import UUID

from drf_spectacular.utils import OpenApiParameter, extend_schema
from pydantic import BaseModel, ConfigDict, create_model

from fmea_common.validation import Frozen
from scales.scale_set import ScaleSet
from worksheets.domain.document import Document
from worksheets.domain.hierarchy import SHEET, Level
from worksheets.domain.steps import After


class Error(BaseModel):
    """Beside `detail`, each field at fault is a key with a list of messages."""

    detail: str


class Stale(Error):
    """Also holds the node's present values."""

    conflicts: list[str]


class SheetSummary(BaseModel):
    id: UUID
    title: str
    owner: str
    revision: int
    rows: int
    changed_at: datetime


class SheetDocument(Document):
    """With `rpn`, `band` and the other results on every cause, round and measure."""

    revision: int


class Member(Frozen):
    username: str
    role: Literal["editor", "viewer"] = "editor"


class MemberRole(Frozen):
    role: Literal["owner", "editor", "viewer"]


class Person(BaseModel):
    username: str
    name: str
    role: Literal["owner", "editor", "viewer", "reviewer"]


class CoachFinding(BaseModel):
    rule: str
    row: int | None
    field: str
    message: str
    dismissed: bool


class Coaching(BaseModel):
    coach: list[CoachFinding]


class LoggedChange(BaseModel):
    revision: int
    at: datetime
    author: str | None
    action: Literal["set", "add", "move", "delete", "restore"]
    level: str
    node: UUID
    field: str
    old: Any
    new: Any


class StoredScaleSet(ScaleSet):
    id: str


class Placing(BaseModel):
    """The keys of a request that say where and whether, and not what."""

    parent: UUID | None = None
    after: After | None = None
    expected: dict[str, Any] | None = None


class Listing(BaseModel):
    sheet: UUID


def _own_fields(level: Level) -> dict[str, Any]:
    fields = level.node.model_fields
    return {name: (fields[name].annotation, fields[name].default) for name in level.fields}


def patch_model(level: Level) -> type[BaseModel]:
    more: dict[str, Any] = {"expected": (dict[str, Any], {})}
    if level is SHEET:
        more["scales"] = (ScaleSet | Literal["classroom", "improved"], "classroom")
    else:
        more |= {"parent": (UUID | None, None), "after": (After, "last")}
    return create_model(f"{level.name.title()}Patch", **_own_fields(level), **more)


def new_model(level: Level) -> type[BaseModel]:
    name = f"New{level.name.title()}"
    return create_model(name, __base__=level.node, parent=(UUID, ...), after=(After, "last"))


def stored_model(level: Level) -> type[BaseModel]:
    ids: dict[str, Any] = dict.fromkeys(("id", "sheet", "parent"), (UUID, ...))
    config = ConfigDict(extra="allow")
    return create_model(
        f"Stored{level.name.title()}", __config__=config, **ids, **_own_fields(level)
    )


def page_of(item: Any) -> type[BaseModel]:
    links: dict[str, Any] = dict.fromkeys(("next", "previous"), (str | None, ...))
    return create_model(
        f"{item.__name__}Page", count=(int, ...), results=(list[item], ...), **links
    )


PAGE = OpenApiParameter("page", int)
Method = TypeVar("Method", bound=Callable[..., Any])


def documented(
    name: str, responses: dict[Any, Any], request: Any = None, **more: Any
) -> Callable[[Method], Method]:
    errors = dict.fromkeys((400, 401, 403, 404, 415), Error)
    return extend_schema(operation_id=name, request=request, responses=responses | errors, **more)
