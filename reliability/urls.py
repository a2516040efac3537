from django.urls import include, path

from reliability.views import editor, lists, opening, practice, results

app_name = "reliability"
one_diagram = [
    path("", editor.editor, name="editor"),
    path("change/", editor.change, name="change"),
    path("poll/", editor.poll, name="poll"),
    path("results/", results.results, name="results"),
    path("download/<str:extension>/", lists.download, name="download"),
    path("delete/", lists.delete, name="delete"),
    path("restore/", lists.restore, name="restore"),
]
urlpatterns = [
    path("diagrams/", lists.diagram_list, name="list"),
    path("diagrams/new/", lists.create, name="create"),
    path("diagrams/open/", opening.open_file, name="open"),
    path("diagrams/open/<uuid:upload_id>/", opening.choose_top, name="choose_top"),
    path("diagrams/<uuid:diagram_id>/", include(one_diagram)),
    path("practice/", practice.fresh, name="fresh_exercise"),
    path("practice/samples/", practice.samples, name="samples"),
    path("practice/<slug:difficulty>/<int:seed>/", practice.practice, name="practice"),
    path("practice/<slug:difficulty>/<int:seed>/draft/", practice.draft, name="practice_draft"),
    path("sheets/<uuid:sheet_id>/diagrams/", lists.of_sheet, name="of_sheet"),
]
