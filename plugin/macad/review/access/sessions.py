"""Signing in and out. Sessions are kept in the store, so that signing out really ends one."""

import secrets
import time

from sqlalchemy import select

from macad.errors import MacadError
from macad.review.access.accounts import digest, key_of
from macad.review.access.passwords import matches
from macad.review.access.roles import Caller, Role
from macad.review.access.tables import attempts, sessions, users
from macad.review.store.database import Store

WINDOW_SECONDS = 15 * 60
# Failures allowed in the window. The first is lowest, so that one machine cannot lock a user out.
MOST_BY_NAME_AND_ADDRESS, MOST_BY_ADDRESS, MOST_BY_NAME = 5, 30, 50


class Throttled(MacadError):
    def __init__(self, seconds: int) -> None:
        super().__init__(f"Too many wrong tries. Wait {seconds // 60 + 1} min, then try again.")
        self.seconds = seconds


class Sessions:
    def __init__(self, store: Store) -> None:
        self._store = store

    @property
    def cookie_name(self) -> str:
        """Browsers share cookies between ports, so two sites on one machine need two names."""
        return f"macad-{digest(str(self._store.url))[:8]}"

    def sign_in(self, name: str, password: str, address: str, hours: float) -> str | None:
        """The new session's secret; None where the name or the password is wrong."""
        key, now, address = key_of(name), int(time.time()), address[:64]
        _count_attempt(self._store, key, address, now)
        with self._store.reading() as connection:
            stored = connection.scalar(select(users.c.password_hash).where(users.c.key == key))
        if not matches(stored, password):
            return None
        secret = secrets.token_urlsafe(32)
        row = {"digest": digest(secret), "user_key": key, "expires": now + int(hours * 3600)}
        with self._store.writing() as connection:
            connection.execute(attempts.delete().filter_by(user_key=key, address=address))
            connection.execute(sessions.delete().where(sessions.c.expires <= now))
            connection.execute(sessions.insert().values(row))
        return secret

    def sign_out(self, secret: str) -> None:
        with self._store.writing() as connection:
            connection.execute(sessions.delete().where(sessions.c.digest == digest(secret)))

    def caller(self, secret: str) -> Caller | None:
        query = (
            select(users.c.name, users.c.role)
            .join(sessions, sessions.c.user_key == users.c.key)
            .where(sessions.c.digest == digest(secret), sessions.c.expires > int(time.time()))
        )
        with self._store.reading() as connection:
            row = connection.execute(query).first()
        return None if row is None else Caller(row.name, Role[row.role.upper()])


def _count_attempt(store: Store, key: str, address: str, now: int) -> None:
    """Counted before the password is checked, so that tries sent at once all count."""
    by_name, by_address = attempts.c.user_key == key, attempts.c.address == address
    limits = (
        (by_name & by_address, MOST_BY_NAME_AND_ADDRESS),
        (by_address, MOST_BY_ADDRESS),
        (by_name, MOST_BY_NAME),
    )
    with store.writing() as connection:
        connection.execute(attempts.delete().where(attempts.c.at <= now - WINDOW_SECONDS))
        for whose, most in limits:
            latest_first = select(attempts.c.at).where(whose).order_by(attempts.c.at.desc())
            if (at := connection.scalar(latest_first.offset(most - 1).limit(1))) is not None:
                raise Throttled(at + WINDOW_SECONDS - now)
        connection.execute(attempts.insert().values(user_key=key, address=address, at=now))
