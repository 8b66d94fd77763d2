"""Signing in and out. Sessions are kept in the store, so that signing out really ends one."""

import secrets
import time
from functools import cache

from sqlalchemy import select
from werkzeug.security import check_password_hash, generate_password_hash

from macad.errors import MacadError
from macad.review.store.database import Store
from macad.web.accounts import LONGEST_PASSWORD, digest, key_of, same_on_any_keyboard
from macad.web.roles import Caller, Role
from macad.web.tables import attempts, sessions, users

WINDOW_SECONDS = 15 * 60
# Failures allowed in the window. The first is lowest, so that one machine cannot lock a user out.
MOST_BY_NAME_AND_ADDRESS, MOST_BY_ADDRESS, MOST_BY_NAME = 5, 30, 50


class Throttled(MacadError):
    def __init__(self, seconds: int) -> None:
        super().__init__(f"Too many wrong tries. Wait {seconds // 60 + 1} min, then try again.")
        self.seconds = seconds


def sign_in(store: Store, name: str, password: str, address: str, hours: float) -> str | None:
    """The new session's secret; None where the name or the password is wrong."""
    key, now, address = key_of(name), int(time.time()), address[:64]
    _count_attempt(store, key, address, now)
    with store.reading() as connection:
        stored = connection.scalar(select(users.c.password_hash).where(users.c.key == key))
    typed = same_on_any_keyboard(password[: LONGEST_PASSWORD + 1])
    if not check_password_hash(stored or _nobodys_hash(), typed) or stored is None:
        return None
    secret = secrets.token_urlsafe(32)
    row = {"digest": digest(secret), "user_key": key, "expires": now + int(hours * 3600)}
    with store.writing() as connection:
        connection.execute(attempts.delete().filter_by(user_key=key, address=address))
        connection.execute(sessions.delete().where(sessions.c.expires <= now))
        connection.execute(sessions.insert().values(row))
    return secret


def sign_out(store: Store, secret: str) -> None:
    with store.writing() as connection:
        connection.execute(sessions.delete().where(sessions.c.digest == digest(secret)))


def caller_with_session(store: Store, secret: str) -> Caller | None:
    query = (
        select(users.c.name, users.c.role)
        .join(sessions, sessions.c.user_key == users.c.key)
        .where(sessions.c.digest == digest(secret), sessions.c.expires > int(time.time()))
    )
    with store.reading() as connection:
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


@cache
def _nobodys_hash() -> str:
    """An unknown name takes as long to refuse as a known one."""
    return generate_password_hash(secrets.token_urlsafe())
