"""Request and response schemas of the classroom API."""

from datetime import datetime
from decimal import Decimal
from typing import Annotated, Any, Literal
from uuid import UUID

from django.utils.timezone import get_default_timezone_name
from django.utils.translation import gettext as _
from pydantic import AfterValidator, BaseModel, BeforeValidator, Field, RootModel, StrictBool

from classroom.assignments import MOST_IN_A_TEAM
from classroom.forms.base import YEARS, time_zones
from classroom.grades.points import MOST_POINTS, parse_points
from classroom.models import NAME_LIMIT
from classroom.stories.answers import AnswerRow
from classroom.stories.story import BUILT_IN
from fmea_common.validation import Frozen, clean_text
from reliability.exercise.generator import Difficulty
from reliability.formats.json_file import DiagramData
from worksheets.domain.document import Document, Text


def _name(value: object) -> str:
    if not (name := clean_text(value, NAME_LIMIT).strip()):
        raise ValueError(_("Enter a name."))
    return name


def _moment(value: datetime) -> datetime:
    if value.year not in YEARS:
        raise ValueError(_("Enter a date and a time."))
    return value


def _zone(value: str) -> str:
    if value not in dict(time_zones()):
        raise ValueError(_("Enter a time zone, such as Europe/Belgrade."))
    return value


Name = Annotated[str, BeforeValidator(_name)]
Moment = Annotated[datetime, AfterValidator(_moment)]
Points = Annotated[Decimal, BeforeValidator(lambda value: parse_points(value, MOST_POINTS))]
Penalty = Points


class NewCourse(Frozen):
    name: Name
    time_zone: Annotated[str, AfterValidator(_zone)] = Field(
        default_factory=get_default_timezone_name
    )


class Joining(Frozen):
    code: Text


class ShownCourse(BaseModel):
    id: int
    name: str
    time_zone: str
    archived: bool
    join_code: str | None


class NewAssignment(Frozen):
    """A time with no offset is in the course's time zone.

    The kind `story` takes `story`, a built-in one's name, or `key`, a sheet document.
    """

    course: int
    kind: Literal["fmea", "rbd", "story"] = "fmea"
    title: Name
    instructions: Text = ""
    opens: Moment | None = None
    due: Moment
    points: Points = Decimal(5)
    late_penalty: Penalty = Decimal(1)
    whole_weeks_only: StrictBool = False
    team_size: int = Field(1, ge=1, le=MOST_IN_A_TEAM)
    difficulty: Difficulty = "medium"
    shows_marks: StrictBool = True
    offers_library: StrictBool = True
    story: Annotated[str, Field(json_schema_extra={"enum": [*BUILT_IN]})] | None = None
    key: dict[str, Any] | None = None
    vary: StrictBool = True
    is_lesson: StrictBool = False


class ShownAssignment(BaseModel):
    id: int
    course: int
    kind: str
    title: str
    instructions: str
    opens: datetime | None
    due: datetime
    points: float
    late_penalty: float
    whole_weeks_only: bool
    team_size: int
    released: bool
    shows_marks: bool = True
    offers_library: bool = True
    vary: bool = True
    is_lesson: bool = False


class ShownStory(BaseModel):
    """`phrases` are the texts for the cells, in alphabetical order."""

    story: str
    phrases: list[str]


class ShownExercise(RootModel[DiagramData | ShownStory]):
    pass


class HandingIn(Frozen):
    sheet: UUID


class Answering(Frozen):
    """`value` is a number, or text such as `13,8%`."""

    value: Any = None
    fault_tree: Any = None
    working: Text = ""


class Work(Answering):
    """`sheet` for the kind `fmea`, `rows` for `story`, and the other keys for `rbd`."""

    sheet: UUID | None = None
    rows: list[AnswerRow] = []


class ExpectedGrade(BaseModel):
    """As GET last gave them. If one now differs, nothing is changed and the answer is 409."""

    model_config = {"extra": "forbid"}

    points: float | None = None
    feedback: str | None = None


class Grading(BaseModel):
    """A key that is left out stays as it is. `points` may be null, to take a grade back."""

    model_config = {"extra": "forbid"}

    points: Annotated[Any, Field(json_schema_extra={"type": ["number", "string", "null"]})] = None
    feedback: Text = ""
    expected: ExpectedGrade | None = None


class Outcome(BaseModel):
    weeks_late: int
    points: float | None
    final_points: float | None


class ShownAuthor(Outcome):
    name: str


class ListedSubmission(Outcome):
    id: int
    assignment: int
    submitted_at: datetime
    feedback: str | None
    members: list[ShownAuthor]


class ShownFlag(BaseModel):
    kind: Literal["filler", "example", "similar", "wrong_rpn"]
    message: str


class ShownSubmission(ListedSubmission):
    """`document` for the kind `fmea`; `diagram`, `value`, `fault_tree` and `working` for `rbd`."""

    document: Document | None = None
    diagram: DiagramData | None = None
    value: float | None = None
    fault_tree: Any = None
    working: str = ""
    # For the kind `story`. Homework shows a student no `mistakes` before release.
    story: str = ""
    rows: list[AnswerRow] = []
    mistakes: list[str] | None = None
    # Only for an instructor.
    suggested_points: float | None = None
    flags: list[ShownFlag] = []
