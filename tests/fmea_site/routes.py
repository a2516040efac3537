"""Who gets into which route. Anyone who is not named gets 404, or is asked to log in.

The owner and a classmate attend a course that the teacher runs, and the owner has handed in the
sheet. The viewer and the editor are members of the sheet alone. The stranger teaches elsewhere.
"""

from worksheets.domain.hierarchy import SHEET

IN = "in"
PEOPLE = ("owner", "editor", "viewer", "classmate", "teacher", "stranger", "outsider", "admin")

ACCOUNT = dict.fromkeys(PEOPLE, IN)
PUBLIC = ACCOUNT | {None: IN}
NOT_SET_UP = {None: 404}  # they are public where there is mail, or a provider
PRIVATE = {"owner": IN}
VIEWER = dict.fromkeys(("owner", "editor", "viewer", "teacher"), IN)
EDITOR = VIEWER | {"viewer": 403, "teacher": 403}
OWNER = EDITOR | {"editor": 403}
ADMINISTRATOR = {"admin": IN}
ANY_INSTRUCTOR = dict.fromkeys(PEOPLE, 403) | dict.fromkeys(("teacher", "stranger", "admin"), IN)
IN_COURSE = dict.fromkeys(("owner", "classmate", "teacher"), IN)
STUDENT = IN_COURSE | {"teacher": 403}
TEACHER = IN_COURSE | {"owner": 403, "classmate": 403}
AUTHOR = {"owner": IN, "teacher": IN}
GRADER = AUTHOR | {"owner": 403}

PAGES = {
    "health": {"get": PUBLIC},
    "set_language": {"post": PUBLIC},
    "account_login": {"get": PUBLIC},
    "account_signup": {"get": PUBLIC},
    "account_inactive": {"get": PUBLIC},
    "account_logout": {"get": ACCOUNT},
    "account_profile": {"get": ACCOUNT, "post": ACCOUNT},
    "account_change_password": {"get": ACCOUNT},
    "account_set_password": {"get": ACCOUNT},
    "account_new_token": {"post": ACCOUNT},
    "account_data": {"get": ACCOUNT},
    "account_delete": {"get": ACCOUNT, "post": ACCOUNT},
    "account_reset": {"get": NOT_SET_UP, "post": NOT_SET_UP},
    "account_reset_link": {"get": NOT_SET_UP},
    "openid_connect_login": {"post": NOT_SET_UP},
    "openid_connect_callback": {"get": NOT_SET_UP},
    "account_withdraw_token": {"post": PRIVATE},
    "scales:list": {"get": ACCOUNT},
    "scales:detail": {"get": PRIVATE},
    "scales:copy": {"post": PRIVATE},
    "scales:edit": {"get": PRIVATE, "post": PRIVATE},
    "scales:delete": {"post": PRIVATE},
    "worksheets:list": {"get": ACCOUNT},
    "worksheets:guide": {"get": ACCOUNT},
    "worksheets:create": {"post": ACCOUNT},
    "worksheets:upload": {"post": ACCOUNT},
    "worksheets:preview": {"get": PRIVATE, "post": PRIVATE},
    "worksheets:paste": {"post": EDITOR},
    "worksheets:join": {"get": ACCOUNT, "post": ACCOUNT},
    "worksheets:editor": {"get": VIEWER},
    "worksheets:results": {"get": VIEWER},
    "worksheets:edits": {"post": EDITOR},
    "worksheets:poll": {"get": VIEWER, "post": VIEWER},
    "worksheets:comments": {"get": VIEWER, "post": VIEWER},
    "worksheets:download": {"get": VIEWER},
    "worksheets:scales": {"get": VIEWER, "post": EDITOR},
    "worksheets:checklist": {"get": VIEWER},
    "worksheets:marks": {"post": EDITOR},
    "worksheets:suggestions": {"get": EDITOR},
    "worksheets:library": {"get": ACCOUNT},
    "worksheets:overview": {"get": VIEWER},
    "worksheets:measures": {"get": VIEWER},
    "worksheets:sheet_guide": {"get": VIEWER},
    "worksheets:history": {"get": VIEWER},
    "worksheets:cell_history": {"get": VIEWER},
    "worksheets:restore_branch": {"post": EDITOR},
    "worksheets:version": {"get": VIEWER},
    "worksheets:restore_version": {"post": EDITOR},
    "worksheets:members": {"get": VIEWER},
    "worksheets:change_member": {"post": OWNER},
    "worksheets:change_link": {"post": OWNER},
    "worksheets:leave": {"post": VIEWER},
    "worksheets:rename": {"post": EDITOR},
    "worksheets:duplicate": {"post": VIEWER},
    "worksheets:delete": {"post": OWNER},
    "worksheets:restore": {"post": OWNER},
    "reliability:list": {"get": ACCOUNT},
    "reliability:fresh_exercise": {"get": ACCOUNT},
    "reliability:samples": {"get": ACCOUNT},
    "reliability:practice": {"get": ACCOUNT, "post": ACCOUNT},
    "reliability:practice_draft": {"post": ACCOUNT},
    "reliability:create": {"post": ACCOUNT},
    "reliability:of_sheet": {"get": VIEWER, "post": EDITOR},
    "reliability:editor": {"get": VIEWER},
    "reliability:change": {"post": EDITOR},
    "reliability:poll": {"get": VIEWER},
    "reliability:results": {"get": VIEWER},
    "reliability:download": {"get": VIEWER},
    "reliability:delete": {"post": EDITOR},
    "reliability:restore": {"post": EDITOR},
    "account_instructors": {"get": ADMINISTRATOR, "post": ADMINISTRATOR},
    "classroom:courses": {"get": ACCOUNT},
    "classroom:new_course": {"post": ANY_INSTRUCTOR},
    "classroom:join": {"post": ACCOUNT},
    "classroom:join_link": {"get": PUBLIC},
    "classroom:new_password": {"get": PUBLIC},
    "classroom:course": {"get": IN_COURSE},
    "classroom:settings": {"get": TEACHER, "post": TEACHER},
    "classroom:components": {"get": TEACHER, "post": TEACHER},
    "classroom:course_action": {"post": TEACHER},
    "classroom:instructors": {"post": TEACHER},
    "classroom:gradebook": {"get": TEACHER},
    "classroom:roster": {"get": TEACHER, "post": TEACHER},
    "classroom:roster_action": {"post": TEACHER},
    "classroom:new_assignment": {"get": TEACHER, "post": TEACHER},
    "classroom:assignment": {"get": IN_COURSE},
    "classroom:start": {"post": STUDENT},
    "classroom:attach": {"post": STUDENT | {"classmate": 404}},
    "classroom:hand_in": {"get": STUDENT, "post": STUDENT},
    "classroom:draft": {"post": STUDENT},
    "classroom:poll_answer": {"get": STUDENT},
    "classroom:hand_in_answer": {"post": STUDENT},
    "classroom:exercise_pdf": {"get": STUDENT},
    "classroom:samples": {"get": TEACHER},
    "classroom:edit_assignment": {"get": TEACHER, "post": TEACHER},
    "classroom:delete_assignment": {"post": TEACHER},
    "classroom:release": {"post": TEACHER},
    "classroom:one_student": {"get": TEACHER, "post": TEACHER},
    "classroom:insight": {"get": TEACHER},
    "classroom:compare": {"get": TEACHER},
    "classroom:moodle": {"get": TEACHER, "post": TEACHER},
    "classroom:bundle": {"get": TEACHER, "post": TEACHER},
    "classroom:bundle_step": {"post": TEACHER},
    "classroom:bundle_file": {"get": TEACHER},
    "classroom:intake": {"get": TEACHER, "post": TEACHER},
    "classroom:intake_step": {"post": TEACHER},
    "classroom:original": {"get": AUTHOR},
    "classroom:set_time": {"post": GRADER},
    "classroom:submission": {"get": AUTHOR},
    "classroom:download": {"get": AUTHOR},
    "classroom:save_review": {"post": GRADER},
    "classroom:poll_review": {"get": GRADER},
    "classroom:pick": {"post": GRADER},
    "classroom:give_back": {"post": GRADER},
    "api:docs": {"get": ACCOUNT},
    "api:nowhere": {},
}
API = {
    "api:schema": {"get": ACCOUNT},
    "api:sheet-list": {"get": ACCOUNT, "post": ACCOUNT},
    "api:import-list": {"post": ACCOUNT},
    "api:sheet-detail": {"get": VIEWER, "patch": EDITOR, "delete": OWNER},
    "api:sheet-restore": {"post": OWNER},
    "api:sheet-coach": {"get": VIEWER},
    "api:sheet-file": {"get": VIEWER},
    "api:change-list": {"get": VIEWER},
    "api:member-list": {"get": VIEWER, "post": OWNER},
    "api:member-detail": {"patch": OWNER, "delete": OWNER},
    "api:diagram-list": {"get": ACCOUNT, "post": ACCOUNT},
    "api:diagram-solve": {"post": ACCOUNT},
    "api:diagram-detail": {"get": VIEWER, "put": EDITOR, "delete": EDITOR},
    "api:diagram-solution": {"get": VIEWER},
    "api:course-list": {"get": ACCOUNT, "post": ANY_INSTRUCTOR},
    "api:course-join": {"post": ACCOUNT},
    "api:course-detail": {"get": IN_COURSE},
    "api:assignment-list": {"get": ACCOUNT, "post": TEACHER},
    "api:assignment-detail": {"get": IN_COURSE},
    "api:assignment-exercise": {"get": STUDENT},
    "api:assignment-release": {"post": TEACHER},
    "api:submission-list": {"get": IN_COURSE, "post": STUDENT | {"classmate": 404}},
    "api:submission-detail": {"get": AUTHOR},
    "api:submission-grade": {"post": GRADER},
    "api:submission-pick": {"post": GRADER},
    "api:scale-set-list": {"get": ACCOUNT, "post": ACCOUNT},
    "api:scale-set-detail": {"get": PRIVATE, "put": PRIVATE, "delete": PRIVATE},
}
for each in SHEET.descendants:
    API[f"api:{each.name}-list"] = {"get": VIEWER, "post": EDITOR}
    API[f"api:{each.name}-detail"] = {"get": VIEWER, "patch": EDITOR, "delete": EDITOR}
    API[f"api:{each.name}-restore"] = {"post": EDITOR}
ROUTES = PAGES | API
