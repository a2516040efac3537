from django.urls import path

from worksheets.api import imports, scale_sets, sheets
from worksheets.api.nodes import routes_of
from worksheets.domain.hierarchy import SHEET

urlpatterns = [
    path("sheets/", sheets.SheetList.as_view(), name="sheet-list"),
    path("sheets/<uuid:id>/", sheets.SheetDetail.as_view(), name="sheet-detail"),
    path("sheets/<uuid:id>/restore/", sheets.SheetRestore.as_view(), name="sheet-restore"),
    path("sheets/<uuid:id>/coach/", sheets.SheetCoach.as_view(), name="sheet-coach"),
    path("sheets/<uuid:id>/changes/", sheets.ChangeList.as_view(), name="change-list"),
    path("sheets/<uuid:id>/members/", sheets.MemberList.as_view(), name="member-list"),
    path(
        "sheets/<uuid:id>/members/<str:username>/",
        sheets.MemberDetail.as_view(),
        name="member-detail",
    ),
    path("sheets/<uuid:id>/<slug:extension>/", sheets.SheetFile.as_view(), name="sheet-file"),
    path("imports/", imports.ImportList.as_view(), name="import-list"),
    path("scale-sets/", scale_sets.ScaleSetList.as_view(), name="scale-set-list"),
    path("scale-sets/<slug:key>/", scale_sets.ScaleSetDetail.as_view(), name="scale-set-detail"),
    *(route for level in SHEET.descendants for route in routes_of(level)),
]
