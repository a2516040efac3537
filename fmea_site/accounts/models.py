"""Database models for users and API tokens."""

from django.contrib.auth.models import AbstractUser
from django.db import models
from django.db.models.functions import Lower
from django.utils.translation import gettext_lazy as _


class User(AbstractUser):
    first_name = None  # type: ignore[assignment]
    last_name = None  # type: ignore[assignment]
    full_name = models.CharField(_("Full name"), max_length=150, blank=True)
    student_number = models.CharField(_("Student number"), max_length=40, blank=True)
    is_instructor = models.BooleanField(_("Instructor"), default=False)
    deleted_at = models.DateTimeField(null=True, blank=True)  # see `account_deletion.py`

    class Meta:
        verbose_name, verbose_name_plural = _("account"), _("Accounts")
        constraints = [models.UniqueConstraint(Lower("username"), name="username_in_any_case")]

    def get_full_name(self) -> str:
        return str(_("Deleted account")) if self.deleted_at else self.full_name or self.username

    def get_short_name(self) -> str:
        return self.get_full_name()


class Token(models.Model):
    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(max_length=100, blank=True)
    digest = models.CharField(max_length=64, unique=True)
    start = models.CharField(max_length=6)  # of the key, so that its owner can tell which it is
    created_at = models.DateTimeField(auto_now_add=True)
    used_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["pk"]
