"""Hashing and checking passwords. Werkzeug is slow to load, and few commands need it."""

import secrets
import unicodedata
from functools import cache

from macad.errors import InputError

SHORTEST_PASSWORD, LONGEST_PASSWORD = 10, 1000


def hashed(password: str) -> str:
    from werkzeug.security import generate_password_hash

    if not SHORTEST_PASSWORD <= len(password) <= LONGEST_PASSWORD:
        raise InputError(
            f"A password needs {SHORTEST_PASSWORD} to {LONGEST_PASSWORD} characters. A few words "
            "make a good one."
        )
    return generate_password_hash(_same_on_any_keyboard(password))


def matches(stored: str | None, password: str) -> bool:
    """`stored` is the user's hash, or None where there is no such user."""
    from werkzeug.security import check_password_hash

    typed = _same_on_any_keyboard(password[: LONGEST_PASSWORD + 1])
    return check_password_hash(stored or _nobodys_hash(), typed) and stored is not None


def _same_on_any_keyboard(password: str) -> str:
    return unicodedata.normalize("NFKC", password)


@cache
def _nobodys_hash() -> str:
    """An unknown name takes as long to refuse as a known one."""
    return hashed(secrets.token_urlsafe())
