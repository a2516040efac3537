"""Keep an Open-PSA model's files while their owner chooses a top gate."""

from collections.abc import Sequence
from uuid import UUID

from django.contrib.auth.base_user import AbstractBaseUser
from pydantic import BaseModel, ConfigDict, ValidationError

from reliability.opening import File
from worksheets.models import Upload
from worksheets.uploads import keep_upload


class WaitingModel(BaseModel):
    model_config = ConfigDict(frozen=True, ser_json_bytes="base64", val_json_bytes="base64")

    files: Sequence[File]
    tops: Sequence[str]


def keep_model(*, model: WaitingModel, owner: AbstractBaseUser) -> UUID:
    """Among the sheets' uploads, so that it is cleared away with them."""
    content = model.model_dump_json().encode()
    return keep_upload(name=model.files[0][0], content=content, owner=owner).pk


def find_model(upload_id: UUID, owner: AbstractBaseUser) -> WaitingModel | None:
    upload = Upload.objects.filter(pk=upload_id, owner_id=owner.pk).first()
    try:
        return WaitingModel.model_validate_json(bytes(upload.content)) if upload else None
    except ValidationError:  # a sheet's upload
        return None
