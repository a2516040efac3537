"""What a platform says in a launch and in its roster, as typed values."""

import html
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from fmea_common.language import Language
from fmea_common.validation import excerpt

_LTI = "https://purl.imsglobal.org/spec/lti/claim/"
_MEMBERSHIP = "http://purl.imsglobal.org/vocab/lis/v2/membership"
RESOURCE_LINK, DEEP_LINK = "LtiResourceLinkRequest", "LtiDeepLinkingRequest"


def _printable(text: str) -> str:
    if not text.isprintable():
        raise ValueError
    return text


Id = Annotated[str, Field(min_length=1, max_length=255), AfterValidator(_printable)]
Words = Annotated[str, BeforeValidator(lambda value: excerpt(value, 150))]


class _Claims(BaseModel):
    model_config = ConfigDict(frozen=True, coerce_numbers_to_str=True)

    @model_validator(mode="before")
    @classmethod
    def _drop_empty(cls, data: Any) -> Any:
        """PHP writes an empty object as an empty list."""
        if not isinstance(data, dict):
            return data
        return {key: value for key, value in data.items() if value not in (None, [])}


class _Person(_Claims):
    name: Words = ""
    given_name: Words = ""
    family_name: Words = ""
    email: Words = ""
    roles: tuple[str, ...] = ()

    @property
    def full_name(self) -> str:
        return self.name or excerpt(f"{self.given_name} {self.family_name}", 150)

    @property
    def is_teacher(self) -> bool:
        """In this course. A role in the whole site or institution gives nothing."""
        own = ("Instructor", f"{_MEMBERSHIP}#Instructor")
        return any(
            role in own or role.startswith(f"{_MEMBERSHIP}/Instructor#") for role in self.roles
        )


class ListedMember(_Person):
    user_id: Id
    status: str = "Active"
    lis_person_sourcedid: Words = ""

    @model_validator(mode="before")
    @classmethod
    def _unescape(cls, data: Any) -> Any:
        """Moodle's roster has HTML in its names, unlike a launch."""
        if not isinstance(data, dict):
            return data
        names = ("name", "given_name", "family_name", "email", "lis_person_sourcedid")
        return data | {one: html.unescape(str(data[one])) for one in names if data.get(one)}


class _Named(_Claims):
    id: Id
    title: Words = ""
    label: Words = ""


class _Details(_Claims):
    """Several small claims, whose keys do not clash."""

    lineitem: str = ""
    context_memberships_url: str = ""
    person_sourcedid: Words = ""
    locale: str = ""
    document_target: str = ""
    deep_link_return_url: str = ""
    data: Any = None


class _Custom(_Claims):
    assignment: Words = ""
    history: str = ""
    groups: str | None = None


class Launch(_Person):
    sub: Id
    nonce: str
    azp: str = ""
    roles: tuple[str, ...] = Field((), alias=f"{_LTI}roles")
    message_type: str = Field(alias=f"{_LTI}message_type")
    version: str = Field(alias=f"{_LTI}version")
    deployment: Id = Field(alias=f"{_LTI}deployment_id")
    context: _Named = Field(alias=f"{_LTI}context")
    link: _Named | None = Field(None, alias=f"{_LTI}resource_link")
    custom: _Custom = Field(_Custom(), alias=f"{_LTI}custom")
    lis: _Details = Field(_Details(), alias=f"{_LTI}lis")
    presentation: _Details = Field(_Details(), alias=f"{_LTI}launch_presentation")
    grades: _Details = Field(
        _Details(), alias="https://purl.imsglobal.org/spec/lti-ags/claim/endpoint"
    )
    roster: _Details = Field(
        _Details(), alias="https://purl.imsglobal.org/spec/lti-nrps/claim/namesroleservice"
    )
    deep_linking: _Details = Field(
        _Details(), alias="https://purl.imsglobal.org/spec/lti-dl/claim/deep_linking_settings"
    )

    @property
    def serbian(self) -> Language | None:
        """Moodle calls the two scripts sr_cr and sr_lt."""
        locale = self.presentation.locale.lower().replace("-", "_")
        if locale.partition("_")[0] != "sr":
            return None
        return "sr-latn" if "_lt" in locale or "_latn" in locale else "sr"

    @property
    def groups(self) -> list[str] | None:
        """None if the platform does not say."""
        listed = self.custom.groups
        if listed is None or listed.startswith("$"):
            return None
        return sorted(set(filter(None, (excerpt(one) for one in listed.split(",")[:50]))))
