from django.urls import include, path

from worksheets.views import (
    comments,
    editor,
    files,
    history,
    importing,
    insight,
    live,
    scales,
    sharing,
    start,
)

app_name = "worksheets"
one_sheet = [
    path("", editor.editor, name="editor"),
    path("edits/", live.edits, name="edits"),
    path("poll/", live.poll, name="poll"),
    path("paste/", importing.paste, name="paste"),
    path("comments/", comments.comments, name="comments"),
    path("history/", history.history, name="history"),
    path("history/<uuid:node_id>/restore/", history.restore_branch, name="restore_branch"),
    path("history/<uuid:node_id>/<slug:field>/", history.cell_history, name="cell_history"),
    path("versions/<int:revision>/", history.version, name="version"),
    path("versions/<int:revision>/restore/", history.restore_version, name="restore_version"),
    path("members/", sharing.members, name="members"),
    path("members/change/", sharing.change_member, name="change_member"),
    path("members/link/", sharing.change_link, name="change_link"),
    path("members/leave/", sharing.leave, name="leave"),
    path("download/<slug:extension>/", files.download, name="download"),
    path("scales/", scales.sheet_scales, name="scales"),
    path("checklist/", insight.checklist_pane, name="checklist"),
    path("overview/", insight.overview, name="overview"),
    path("measures/", insight.measures, name="measures"),
    path("guide/", insight.sheet_guide, name="sheet_guide"),
    path("rename/", start.rename, name="rename"),
    path("duplicate/", start.duplicate, name="duplicate"),
    path("delete/", start.delete, name="delete"),
    path("restore/", start.restore, name="restore"),
]
urlpatterns = [
    path("", start.sheet_list, name="list"),
    path("guide/", insight.guide, name="guide"),
    path("join/<slug:token>/", sharing.join, name="join"),
    path("sheets/new/", start.create, name="create"),
    path("imports/", importing.upload, name="upload"),
    path("imports/<uuid:upload_id>/", importing.preview, name="preview"),
    path("sheets/<uuid:sheet_id>/", include(one_sheet)),
]
