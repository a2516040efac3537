"""Services that list the available scale sets, and create, change and delete a user's own."""

from uuid import UUID

from django.contrib.auth.base_user import AbstractBaseUser
from django.utils.translation import gettext as _

from scales.models import CustomScaleSet
from scales.scale_set import BUILT_IN, NAME_LIMIT, ScaleSet, built_in, shown


def available_sets(user: AbstractBaseUser) -> dict[str, ScaleSet]:
    """By key: the name of a built-in set, or the id of the user's own."""
    own = CustomScaleSet.objects.filter(owner_id=user.pk)
    return {key: built_in(key) for key in BUILT_IN} | {str(one.pk): one.scales for one in own}


def create_set(*, scales: ScaleSet, owner: AbstractBaseUser) -> CustomScaleSet:
    return CustomScaleSet.objects.create(owner_id=owner.pk, definition=scales.model_dump_json())


def copy_set(*, scales: ScaleSet, owner: AbstractBaseUser) -> CustomScaleSet:
    name = (_("%(name)s (copy)") % {"name": shown(scales.name)})[:NAME_LIMIT]
    return create_set(scales=scales.model_copy(update={"name": name}), owner=owner)


def change_set(*, set_id: UUID, scales: ScaleSet) -> None:
    CustomScaleSet.objects.filter(pk=set_id).update(definition=scales.model_dump_json())


def delete_set(*, set_id: UUID) -> None:
    CustomScaleSet.objects.filter(pk=set_id).delete()
