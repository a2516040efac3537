from django.urls import include, path

from worksheets.views import editor, files, insight, scales, start

app_name = "worksheets"
one_sheet = [
    path("", editor.editor, name="editor"),
    path("edits/", editor.edits, name="edits"),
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
    path("sheets/new/", start.create, name="create"),
    path("sheets/<uuid:sheet_id>/", include(one_sheet)),
]
