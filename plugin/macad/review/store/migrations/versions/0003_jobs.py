"""How many jobs each component had on record, to tell when most of them vanish."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.add_column("macad_component", sa.Column("jobs", sa.Integer()))
