"""Courses, their rosters and their own components."""

from typing import Any

from django.apps import apps
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from classroom.models.fields import NAME_LIMIT, USER
from worksheets.coach.library import Component
from worksheets.coach.own_components import component_from
from worksheets.domain.document import Part


class Course(models.Model):
    name = models.CharField(_("Name"), max_length=NAME_LIMIT)
    time_zone = models.CharField(max_length=60, default="Europe/Belgrade")
    join_code = models.CharField(max_length=12, unique=True)
    joining_open = models.BooleanField(_("Open to new students"), default=True)
    archived = models.BooleanField(_("Archived"), default=False)
    instructors: "models.ManyToManyField[Any, Any]" = models.ManyToManyField(
        USER, related_name="+", verbose_name=_("Instructors")
    )

    class Meta:
        ordering = ["archived", "-pk"]
        verbose_name, verbose_name_plural = _("course"), _("Courses")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("classroom:course", args=[self.pk])


class CourseComponent(models.Model):
    """A part from an instructor's sheet, which the library offers to this course."""

    course = models.ForeignKey(Course, models.CASCADE, related_name="components", db_index=False)
    name = models.CharField(max_length=NAME_LIMIT)
    part_json = models.TextField()

    class Meta:
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(fields=["course", "name"], name="course_component_once")
        ]

    @property
    def key(self) -> str:
        return f"course-{self.pk}"

    @property
    def component(self) -> Component:
        return component_from(Part.model_validate_json(self.part_json), self.key)


class RosterEntry(models.Model):
    """Its own details stand in when it has no account."""

    course = models.ForeignKey(Course, models.CASCADE, related_name="roster")
    user = models.ForeignKey(USER, models.SET_NULL, null=True, related_name="+")
    own_name = models.CharField(max_length=NAME_LIMIT)
    own_email = models.CharField(max_length=254, blank=True)
    own_student_number = models.CharField(max_length=40, blank=True)
    group = models.CharField(max_length=NAME_LIMIT, blank=True)  # their lab group
    removed = models.BooleanField(default=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["course", "user"], name="enrolled_once")]

    def __str__(self) -> str:
        return self.user.get_full_name() if self.user else self.own_name

    @property
    def email(self) -> str:
        return (self.user and self.user.email) or self.own_email

    @property
    def has_work(self) -> bool:
        # By name, because the hand-ins' models import this module.
        authorships = apps.get_model("classroom", "Authorship").objects
        return bool(authorships.filter(entry=self).exists())

    @property
    def student_number(self) -> str:
        return self.user.student_number if self.user else self.own_student_number


class WrongCode(models.Model):
    user = models.ForeignKey(USER, models.CASCADE, related_name="+")
    at = models.DateTimeField(default=timezone.now)


class PasswordLink(models.Model):
    """Kept after use, as the record of who gave it to whom."""

    entry = models.ForeignKey(RosterEntry, models.CASCADE, related_name="password_links")
    given_by = models.ForeignKey(USER, models.SET_NULL, null=True, related_name="+")
    digest = models.CharField(max_length=64, unique=True)
    given_at = models.DateTimeField(default=timezone.now)
    expires_at = models.DateTimeField()
    used_at = models.DateTimeField(null=True)
