"""Users and API tokens: adding, listing and removing them."""

import secrets
import time
from hashlib import sha256
from typing import Any

from sqlalchemy import Table, select

from macad.common.results import Result
from macad.errors import InputError, suggest
from macad.review.access.passwords import hashed
from macad.review.access.roles import Caller, Role
from macad.review.access.tables import sessions, tokens, users
from macad.review.store.database import Store
from macad.tables.table import folded

LONGEST_NAME = 60


def digest(secret: str) -> str:
    """Enough for a random token, which no list of guesses holds."""
    return sha256(secret.encode(errors="replace")).hexdigest()


def key_of(name: str) -> str:
    """The same for every spelling of a name, whatever the database's collation."""
    return digest(folded(name))


def checked_name(name: str) -> str:
    name = " ".join(name.split())
    if not 0 < len(name) <= LONGEST_NAME or not name.isprintable():
        raise InputError(f"A name needs 1 to {LONGEST_NAME} printable characters.")
    return name


class Account(Result):
    name: str
    role: str
    created: str


class Accounts:
    def __init__(self, store: Store) -> None:
        self._store = store

    def has_users(self) -> bool:
        with self._store.reading() as connection:
            return connection.scalar(select(users.c.key).limit(1)) is not None

    def add_user(self, name: str, role: Role, password: str) -> None:
        _add(self._store, users, name, role, password_hash=hashed(password))

    def set_password(self, name: str, password: str) -> None:
        _change(self._store, users, name, users.update().values(password_hash=hashed(password)))

    def set_role(self, name: str, role: Role) -> None:
        _change(self._store, users, name, users.update().values(role=str(role)))

    def remove_user(self, name: str) -> None:
        _change(self._store, users, name, users.delete())

    def add_token(self, name: str, role: Role) -> str:
        """Returns the token, which cannot be read again."""
        token = f"macad_{secrets.token_urlsafe(32)}"
        _add(self._store, tokens, name, role, digest=digest(token))
        return token

    def remove_token(self, name: str) -> None:
        _change(self._store, tokens, name, tokens.delete())

    def caller_with_token(self, token: str) -> Caller | None:
        with self._store.reading() as connection:
            row = connection.execute(select(tokens).where(tokens.c.digest == digest(token))).first()
        return None if row is None else Caller(row.name, Role[row.role.upper()])

    def users(self) -> list[Account]:
        return _listing(self._store, users)

    def tokens(self) -> list[Account]:
        return _listing(self._store, tokens)


def _listing(store: Store, table: Table) -> list[Account]:
    with store.reading() as connection:
        rows = connection.execute(select(table).order_by(table.c.name)).all()
    return [
        Account(
            name=row.name,
            role=row.role,
            created=time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(row.created)),
        )
        for row in rows
    ]


def _add(store: Store, table: Table, name: str, role: Role, **secret: str) -> None:
    name = checked_name(name)
    row = {"key": key_of(name), "name": name, "role": str(role), "created": int(time.time())}
    with store.writing() as connection:
        if connection.scalar(select(table.c.key).where(table.c.key == row["key"])):
            raise InputError(
                f"A {_noun(table)} is already named {name!r}. Choose another name, or remove it."
            )
        connection.execute(table.insert().values(**row, **secret))


def _change(store: Store, table: Table, name: str, statement: Any) -> None:
    """A user whose account changes is signed out everywhere."""
    with store.writing() as connection:
        if not connection.execute(statement.where(table.c.key == key_of(name))).rowcount:
            cure = suggest(name, connection.scalars(select(table.c.name)))
            raise InputError(f"No {_noun(table)} is named {name!r}. {cure}")
        if table is users:
            connection.execute(sessions.delete().where(sessions.c.user_key == key_of(name)))


def _noun(table: Table) -> str:
    return "user" if table is users else "token"
