"""What the views of every app share."""

from django.contrib.auth.base_user import AbstractBaseUser
from django.http import HttpRequest


class LoggedInRequest(HttpRequest):
    """A request that has passed the middleware which demands a login."""

    user: AbstractBaseUser  # type: ignore[assignment]
