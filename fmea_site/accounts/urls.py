from allauth.account import views as allauth
from django.urls import path

from fmea_site.accounts import joining, password_reset, single_sign_on, views

urlpatterns = [
    path("", views.profile, name="account_profile"),
    path("tokens/", views.new_token, name="account_new_token"),
    path("tokens/<int:token_id>/withdraw/", views.withdraw_token, name="account_withdraw_token"),
    path("data/", views.download_data, name="account_data"),
    path("delete/", views.delete, name="account_delete"),
    path("instructors/", views.instructors, name="account_instructors"),
    path("join/", joining.confirm, name="account_join"),
    path("join/ask/", joining.ask, name="account_ask_to_join"),
    path("signup/", allauth.signup, name="account_signup"),
    path("login/", allauth.login, name="account_login"),
    path("logout/", allauth.logout, name="account_logout"),
    path("inactive/", allauth.account_inactive, name="account_inactive"),
    path("password/change/", allauth.password_change, name="account_change_password"),
    path("password/set/", allauth.password_set, name="account_set_password"),
    path("password/reset/", password_reset.ask_for_link, name="account_reset"),
    path(
        "password/reset/<slug:uidb64>/<slug:token>/",
        password_reset.follow_link,
        name="account_reset_link",
    ),
    path("oidc/<slug:provider_id>/login/", single_sign_on.start, name="openid_connect_login"),
    path(
        "oidc/<slug:provider_id>/login/callback/",
        single_sign_on.callback,
        name="openid_connect_callback",
    ),
]
