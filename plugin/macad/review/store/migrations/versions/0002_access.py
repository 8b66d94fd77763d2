"""Users, their sessions and wrong tries, and API tokens."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    for table, secret in (
        ("macad_user", sa.Column("password_hash", sa.Text(), nullable=False)),
        ("macad_token", sa.Column("digest", sa.Text(), nullable=False, unique=True)),
    ):
        op.create_table(
            table,
            sa.Column("key", sa.Text(), primary_key=True),
            sa.Column("name", sa.Text(), nullable=False),
            sa.Column("role", sa.Text(), nullable=False),
            secret,
            sa.Column("created", sa.BigInteger(), nullable=False),
        )
    op.create_table(
        "macad_session",
        sa.Column("digest", sa.Text(), primary_key=True),
        sa.Column("user_key", sa.Text(), nullable=False),
        sa.Column("expires", sa.BigInteger(), nullable=False),
    )
    op.create_table(
        "macad_login_attempt",
        sa.Column("id", sa.Integer(), primary_key=True),
        sa.Column("user_key", sa.Text(), nullable=False),
        sa.Column("address", sa.Text(), nullable=False),
        sa.Column("at", sa.BigInteger(), nullable=False),
    )
