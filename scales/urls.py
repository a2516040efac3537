from django.urls import path

from scales import views

app_name = "scales"
urlpatterns = [
    path("", views.set_list, name="list"),
    path("<slug:key>/", views.set_detail, name="detail"),
    path("<slug:key>/copy/", views.set_copy, name="copy"),
    path("<uuid:set_id>/edit/", views.set_edit, name="edit"),
    path("<uuid:set_id>/delete/", views.set_delete, name="delete"),
]
