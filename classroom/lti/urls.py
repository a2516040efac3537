from django.urls import path

from classroom.lti.views import launching, managing, picking

app_name = "lti"
urlpatterns = [
    path("login/", launching.login, name="login"),
    path("launch/", launching.launch, name="launch"),
    path("keys/", launching.keys, name="keys"),
    path("open/", launching.open_window, name="open"),
    path("pick/", picking.deep_link, name="pick"),
    path("activities/<int:activity_id>/", picking.activity_page, name="activity"),
    path("platforms/", managing.platform_list, name="platforms"),
    path("register/<slug:token>/", managing.register, name="register"),
    path("courses/<int:course_id>/roster/", managing.update_roster, name="roster"),
    path("assignments/<int:assignment_id>/send/", managing.send_again, name="send_again"),
]
