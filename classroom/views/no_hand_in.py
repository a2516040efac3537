"""The view that gives points to a student with no hand-in."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect

from classroom.access import assignment_for, taught
from classroom.submissions import no_hand_in
from classroom.views.form_targets import posted_from
from fmea_common.web import LoggedInRequest, telling_refusals


@posted_from("classroom:one_student", "assignment_id", "entry_id")
def give_points(request: LoggedInRequest, assignment_id: int, entry_id: int) -> HttpResponse:
    assignment = taught(assignment_for(request.user, assignment_id))
    entry = get_object_or_404(assignment.course.roster, pk=entry_id, removed=False)
    points = request.POST.get("points", "")
    with telling_refusals(request):
        return redirect(
            no_hand_in.give_points(
                assignment=assignment, entry=entry, points=points, by=request.user
            )
        )
    return redirect("classroom:one_student", assignment.pk, entry.pk)
