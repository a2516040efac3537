"""Open chosen files: as a diagram or, for a fault tree that cannot be drawn, as its results."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from django.utils.translation import gettext as _

from fmea_common.errors import Refusal
from fmea_common.validation import excerpt
from reliability.domain.diagram import Diagram
from reliability.formats.json_file import read_diagram_file
from reliability.formats.open_psa import Model, SeveralTops, read_files
from reliability.formats.open_psa.parsing import is_xml
from reliability.formats.tree_diagram import NotDrawable, diagram_from_tree, notes_of, used_events
from reliability.solver.cut_sets import CutSets
from reliability.solver.fault_tree import Chance
from reliability.time_limit import WEB_NODE_LIMITS, run_in_time, solve_in_time
from reliability.working.solution import solve_tree
from worksheets.domain.document import TITLE_LIMIT
from worksheets.imports.files import FILE_LIMIT, MEGABYTE

MAX_FILES = 20  # of one fault tree

File = tuple[str, bytes]  # its name and its content


@dataclass(frozen=True)
class EventResult:
    name: str
    label: str
    chance: Chance
    importance: float


@dataclass(frozen=True)
class TreeResults:
    title: str
    why_not_drawn: str
    chance: Chance
    hours: list[float]  # the times at which its failure rates are taken
    cut_sets: CutSets | None
    events: list[EventResult]  # the most important first


@dataclass(frozen=True)
class TopGates:
    """A model has these, and the user must choose one."""

    names: Sequence[str]


@dataclass(frozen=True)
class Opened:
    content: Diagram | TreeResults | TopGates
    remarks: Sequence[str] = ()


def open_files(files: Sequence[File], top: str | None = None) -> Opened:
    """One diagram document, or the files of one fault tree. Raises Refusal."""
    if not files:
        raise Refusal(_("Choose a file."))
    if all(is_xml(content) for _name, content in files):
        # Reading is timed too: 10 MB of XML can hold hundreds of thousands of nested formulas.
        opened = run_in_time(partial(open_tree, files, top))
        if isinstance(opened.content, Diagram) and not _editor_can_solve(opened.content):
            return run_in_time(partial(_only_results, files, top))
        return opened
    if len(files) > 1:
        raise Refusal(_("These files cannot be opened together. Choose one at a time."))
    return Opened(read_diagram_file(files[0][1]))


def check_sizes(sizes: Sequence[int]) -> None:
    """Before any is read: several files together may be as large as one."""
    if len(sizes) > MAX_FILES or (len(sizes) > 1 and sum(sizes) > FILE_LIMIT):
        message = _("Choose at most %(count)d files, of at most %(limit)d MB in all.")
        raise Refusal(message % {"count": MAX_FILES, "limit": FILE_LIMIT // MEGABYTE})


def _read_model(files: Sequence[File], top: str | None) -> Model:
    model = read_files(files, top=top)
    if top is None:
        return model
    # Each top gate of a model can become a diagram, and their titles should tell them apart.
    title = ": ".join(filter(None, (excerpt(model.heading.label, TITLE_LIMIT // 2), top)))
    return model._replace(heading=model.heading._replace(label=title))


def open_tree(files: Sequence[File], top: str | None = None) -> Opened:
    """It has no time limit of its own. Raises Refusal."""
    try:
        model = _read_model(files, top)
    except SeveralTops as several:
        return Opened(TopGates(several.names))
    try:
        return Opened(diagram_from_tree(model, WEB_NODE_LIMITS), model.remarks)
    except NotDrawable as reason:
        return Opened(_results(model, str(reason)), model.remarks)


def _editor_can_solve(diagram: Diagram) -> bool:
    """A diagram repeats each shared gate and has a working, so it takes longer than its tree."""
    try:
        solve_in_time(diagram, further=False)
    except Refusal:
        return False
    return True


def _only_results(files: Sequence[File], top: str | None) -> Opened:
    model = _read_model(files, top)
    reason = _("This tree is not drawn, because as a diagram it takes too long to solve.")
    return Opened(_results(model, reason), model.remarks)


def _results(model: Model, why_not_drawn: str) -> TreeResults:
    # Without rates, no time goes into a lifetime that the page does not show.
    timeless = model._replace(rates=[None] * len(model.rates), weibulls={})
    solution = solve_tree(timeless, node_limits=WEB_NODE_LIMITS)
    names, used, importance = model.tree.events, used_events(model), solution.importance or {}
    events = [
        EventResult(
            excerpt(names[event], TITLE_LIMIT),
            excerpt(notes_of(model, event).label, TITLE_LIMIT),
            model.chances[event],
            importance[names[event]],
        )
        for event in used
    ]
    return TreeResults(
        title=excerpt(model.heading.label, TITLE_LIMIT),
        why_not_drawn=why_not_drawn,
        chance=solution.chance,
        hours=sorted({hours for event in used if (hours := model.hours[event]) is not None}),
        cut_sets=solution.cut_sets,
        events=sorted(events, key=lambda event: -abs(event.importance)),
    )
