from django.urls import include, path

from classroom.views import (
    assignments,
    components,
    courses,
    exercises,
    exports,
    file_hand_ins,
    review,
    roster,
    students,
)

app_name = "classroom"
one_course = [
    path("", courses.course_page, name="course"),
    path("settings/", courses.course_settings, name="settings"),
    path("components/", components.course_components, name="components"),
    path("action/", courses.course_action, name="course_action"),
    path("instructors/", courses.change_instructors, name="instructors"),
    path("grades/<slug:extension>/", courses.gradebook, name="gradebook"),
    path("roster/", roster.roster, name="roster"),
    path("roster/<int:entry_id>/", roster.roster_action, name="roster_action"),
    path("assignments/new/", assignments.create, name="new_assignment"),
]
one_assignment = [
    path("", assignments.assignment_page, name="assignment"),
    path("start/", students.start, name="start"),
    path("attach/", students.attach, name="attach"),
    path("hand-in/", students.handing_in, name="hand_in"),
    path("answer/draft/", exercises.draft, name="draft"),
    path("answer/poll/", exercises.poll, name="poll_answer"),
    path("answer/hand-in/", exercises.hand_in, name="hand_in_answer"),
    path("answer/pdf/", exercises.download, name="exercise_pdf"),
    path("samples/", exercises.samples, name="samples"),
    path("edit/", assignments.edit, name="edit_assignment"),
    path("delete/", assignments.delete, name="delete_assignment"),
    path("release/", assignments.release, name="release"),
    path("students/<int:entry_id>/", assignments.one_student, name="one_student"),
    path("insight/", assignments.insight, name="insight"),
    path("insight/<int:first_id>/<int:second_id>/", assignments.compare, name="compare"),
    path("files/", file_hand_ins.intake_page, name="intake"),
    path("files/step/", file_hand_ins.intake_step, name="intake_step"),
    path("moodle/", exports.moodle, name="moodle"),
    path("zip/", exports.bundle_page, name="bundle"),
    path("zip/step/", exports.bundle_step, name="bundle_step"),
    path("zip/download/", exports.bundle_file, name="bundle_file"),
]
one_submission = [
    path("", review.submission_page, name="submission"),
    path("download/<slug:extension>/", review.download, name="download"),
    path("original/", file_hand_ins.original, name="original"),
    path("time/", file_hand_ins.set_time, name="set_time"),
    path("save/", review.save, name="save_review"),
    path("poll/", review.poll, name="poll_review"),
    path("pick/", review.pick, name="pick"),
    path("return/", review.give_back, name="give_back"),
]
urlpatterns = [
    path("courses/", courses.course_list, name="courses"),
    path("courses/new/", courses.create, name="new_course"),
    path("courses/join/", courses.join, name="join"),
    path("c/<str:code>/", courses.join_link, name="join_link"),
    path("courses/<int:course_id>/", include(one_course)),
    path("assignments/<int:assignment_id>/", include(one_assignment)),
    path("hand-ins/<int:submission_id>/", include(one_submission)),
    path("new-password/<slug:token>/", roster.new_password, name="new_password"),
]
