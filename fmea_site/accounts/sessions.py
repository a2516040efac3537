"""Session and authentication backends that use raw SQL for the two queries of every request."""

from typing import Any

from allauth.account.auth_backends import AuthenticationBackend
from django.contrib.sessions.backends import db
from django.utils import timezone

from fmea_common.plain_sql import fetch
from fmea_site.accounts.models import User


class SessionStore(db.SessionStore):
    def load(self) -> dict[str, Any]:
        query = (
            "SELECT session_data FROM django_session WHERE session_key = %s AND expire_date > %s"
        )
        found = (
            fetch(query, self.session_key, timezone.now())
            if str(self.session_key).isalnum()
            else []
        )
        return self.decode(found[0][0]) if found else super().load()


class Backend(AuthenticationBackend):
    def get_user(self, user_id: Any) -> User | None:
        found = User.objects.raw(
            "SELECT * FROM accounts_user WHERE id = %s AND is_active", [user_id]
        )
        return next(iter(found), None)
