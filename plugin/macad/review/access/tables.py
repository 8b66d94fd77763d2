"""The store's tables for access. Times are seconds since 1970. No secret is kept, only hashes."""

from sqlalchemy import BigInteger, Column, Integer, MetaData, Table, Text

metadata = MetaData()

users = Table(
    "macad_user",
    metadata,
    Column("key", Text, primary_key=True),
    Column("name", Text, nullable=False),
    Column("role", Text, nullable=False),
    Column("password_hash", Text, nullable=False),
    Column("created", BigInteger, nullable=False),
)
sessions = Table(
    "macad_session",
    metadata,
    Column("digest", Text, primary_key=True),
    Column("user_key", Text, nullable=False),
    Column("expires", BigInteger, nullable=False),
)
tokens = Table(
    "macad_token",
    metadata,
    Column("key", Text, primary_key=True),
    Column("name", Text, nullable=False),
    Column("role", Text, nullable=False),
    Column("digest", Text, nullable=False, unique=True),
    Column("created", BigInteger, nullable=False),
)
attempts = Table(
    "macad_login_attempt",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("user_key", Text, nullable=False),
    Column("address", Text, nullable=False),
    Column("at", BigInteger, nullable=False),
)
