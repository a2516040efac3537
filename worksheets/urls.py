from django.urls import include, path

from worksheets.views import editor, files, scales, start

app_name = "worksheets"
one_sheet = [
    path("", editor.editor, name="editor"),
    path("edits/", editor.edits, name="edits"),
    path("download/<slug:extension>/", files.download, name="download"),
    path("scales/", scales.sheet_scales, name="scales"),
    path("rename/", start.rename, name="rename"),
    path("duplicate/", start.duplicate, name="duplicate"),
    path("delete/", start.delete, name="delete"),
    path("restore/", start.restore, name="restore"),
]
urlpatterns = [
    path("", start.sheet_list, name="list"),
    path("sheets/new/", start.create, name="create"),
    path("sheets/<uuid:sheet_id>/", include(one_sheet)),
]
