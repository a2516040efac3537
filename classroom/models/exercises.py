"""A student's own diagram or story, for an assignment or for practice."""

import json
from functools import cached_property

from django.db import models

from classroom.models.assignments import Assignment
from classroom.models.courses import RosterEntry
from classroom.models.fields import USER
from classroom.stories.story import Story
from reliability.domain.diagram import Diagram
from reliability.exercise.answers import Answer, read_answer
from reliability.formats.json_file import parse_diagram


class StoryWork(models.Model):
    story_json = models.TextField(blank=True)
    progress = models.JSONField(default=dict)  # kept with each save, for the projector

    class Meta:
        abstract = True

    @cached_property
    def story(self) -> Story:
        return Story.model_validate_json(self.story_json)


class PracticeStory(StoryWork):
    owner = models.ForeignKey(USER, models.CASCADE, related_name="+", db_index=False)
    name = models.CharField(max_length=20)
    draft = models.JSONField(default=dict)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["owner", "name"], name="one_practice")]


class Exercise(StoryWork):
    """One student's own diagram or story, and the draft of their answer."""

    assignment = models.ForeignKey(Assignment, models.CASCADE, related_name="exercises")
    entry = models.ForeignKey(RosterEntry, models.CASCADE, related_name="+")
    diagram_json = models.TextField()
    fingerprint = models.CharField(max_length=64)
    draft = models.JSONField(default=dict)
    solution_seen = models.BooleanField(default=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["assignment", "entry"], name="one_exercise"),
            models.UniqueConstraint(fields=["assignment", "fingerprint"], name="no_two_alike"),
        ]

    @cached_property
    def diagram(self) -> Diagram:
        return parse_diagram(json.loads(self.diagram_json))

    @property
    def answer(self) -> Answer:
        return read_answer(self.draft, self.diagram)
