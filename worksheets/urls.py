from django.urls import include, path

from worksheets.views import (
    analysis,
    comments,
    downloads,
    editor,
    editor_sync,
    history,
    importing,
    scales,
    sharing,
    sheet_list,
)

app_name = "worksheets"
one_sheet = [
    path("", editor.editor, name="editor"),
    path("edits/", editor_sync.edits, name="edits"),
    path("poll/", editor_sync.poll, name="poll"),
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
    path("download/<slug:extension>/", downloads.download, name="download"),
    path("scales/", scales.sheet_scales, name="scales"),
    path("checklist/", analysis.checklist_pane, name="checklist"),
    path("overview/", analysis.overview, name="overview"),
    path("measures/", analysis.measures, name="measures"),
    path("results/", editor.results, name="results"),
    path("guide/", analysis.sheet_guide, name="sheet_guide"),
    path("rename/", sheet_list.rename, name="rename"),
    path("duplicate/", sheet_list.duplicate, name="duplicate"),
    path("delete/", sheet_list.delete, name="delete"),
    path("restore/", sheet_list.restore, name="restore"),
]
urlpatterns = [
    path("", sheet_list.sheet_list, name="list"),
    path("guide/", analysis.guide, name="guide"),
    path("join/<slug:token>/", sharing.join, name="join"),
    path("sheets/new/", sheet_list.create, name="create"),
    path("imports/", importing.upload, name="upload"),
    path("imports/<uuid:upload_id>/", importing.preview, name="preview"),
    path("sheets/<uuid:sheet_id>/", include(one_sheet)),
]
