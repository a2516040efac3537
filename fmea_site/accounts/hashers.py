"""The password hasher."""

from django.contrib.auth.hashers import Argon2PasswordHasher


class Hasher(Argon2PasswordHasher):
    """OWASP's smallest setting. Django's takes 100 MB for each login, and a class comes at once."""

    memory_cost, time_cost, parallelism = 19 * 1024, 2, 1
