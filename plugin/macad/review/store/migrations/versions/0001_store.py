"""Proposals, their changes, the components' latest results, and the append-only log."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "macad_asset",
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("components", sa.JSON(), nullable=False),
        sa.Column("last_date", sa.Double(), nullable=True),
        sa.Column("has_hours", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("key"),
    )
    op.create_table(
        "macad_component",
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("component", sa.Text(), nullable=False),
        sa.Column("records_print", sa.Text(), nullable=True),
        sa.Column("context_print", sa.Text(), nullable=True),
        sa.Column("recorded", sa.Boolean(), nullable=True),
        sa.Column("version", sa.Integer(), server_default="0", nullable=False),
        sa.Column("analysed_at", sa.Text(), nullable=True),
        sa.Column("error", sa.Text(), nullable=True),
        sa.Column("action", sa.Text(), nullable=True),
        sa.Column("unit", sa.Text(), nullable=True),
        sa.Column("current", sa.Double(), nullable=True),
        sa.Column("proposed", sa.Double(), nullable=True),
        sa.Column("zone", sa.Text(), nullable=True),
        sa.Column("zone_rank", sa.Integer(), server_default="-1", nullable=False),
        sa.Column("risk_index", sa.Double(), server_default="0", nullable=False),
        sa.Column("si", sa.Double(), nullable=True),
        sa.Column("elff", sa.Double(), nullable=True),
        sa.Column("failures", sa.Integer(), server_default="0", nullable=False),
        sa.Column("confidence", sa.Text(), nullable=True),
        sa.Column("zones", sa.JSON(), nullable=True),
        sa.Column("assumed", sa.JSON(), nullable=True),
        sa.Column("marks", sa.JSON(), nullable=True),
        sa.Column("result", sa.JSON(), nullable=True),
        sa.PrimaryKeyConstraint("key"),
    )
    op.create_index(
        "macad_component_by_risk", "macad_component", ["zone_rank", "risk_index"], unique=False
    )
    op.create_table(
        "macad_edit",
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("component", sa.Text(), nullable=False),
        sa.Column("settings", sa.JSON(), nullable=False),
        sa.PrimaryKeyConstraint("key"),
    )
    op.create_table(
        "macad_exclusion",
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("record", sa.Text(), nullable=False),
        sa.Column("component", sa.Text(), nullable=False),
        sa.Column("reason", sa.Text(), nullable=False),
        sa.Column("by", sa.Text(), nullable=False),
        sa.Column("at", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("key", "record"),
    )
    op.create_table(
        "macad_fact",
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("value", sa.JSON(), nullable=True),
        sa.PrimaryKeyConstraint("name"),
    )
    op.create_table(
        "macad_log",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("at", sa.Text(), nullable=False),
        sa.Column("by", sa.Text(), nullable=False),
        sa.Column("event", sa.Text(), nullable=False),
        sa.Column("proposal", sa.Integer(), nullable=True),
        sa.Column("key", sa.Text(), nullable=True),
        sa.Column("component", sa.Text(), nullable=True),
        sa.Column("before", sa.Text(), nullable=True),
        sa.Column("after", sa.Text(), nullable=True),
        sa.Column("why", sa.Text(), nullable=True),
        sa.Column("approval", sa.Text(), nullable=True),
        sa.Column("search", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_index("macad_log_by_component", "macad_log", ["key"], unique=False)
    op.create_index("macad_log_by_proposal", "macad_log", ["proposal"], unique=False)
    op.create_table(
        "macad_placement",
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("asset_key", sa.Text(), nullable=False),
        sa.Column("asset", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("key", "asset_key"),
    )
    op.create_index("macad_placement_by_asset", "macad_placement", ["asset_key"], unique=False)
    op.create_table(
        "macad_proposal",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("undecided_key", sa.Text(), nullable=True),
        sa.Column("component", sa.Text(), nullable=False),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("action", sa.Text(), nullable=False),
        sa.Column("unit", sa.Text(), nullable=False),
        sa.Column("current", sa.Double(), nullable=True),
        sa.Column("proposed", sa.Double(), nullable=True),
        sa.Column("assigned", sa.Double(), nullable=True),
        sa.Column("zone", sa.Text(), nullable=True),
        sa.Column("zone_rank", sa.Integer(), nullable=False),
        sa.Column("risk_index", sa.Double(), nullable=False),
        sa.Column("confidence", sa.Text(), nullable=True),
        sa.Column("summary", sa.Text(), nullable=False),
        sa.Column("created_at", sa.Text(), nullable=False),
        sa.Column("decided_at", sa.Text(), nullable=True),
        sa.Column("decided_by", sa.Text(), nullable=True),
        sa.Column("reason", sa.Text(), nullable=True),
        sa.Column("approval", sa.Text(), nullable=True),
        sa.Column("deferred_until", sa.Text(), nullable=True),
        sa.Column("applied_at", sa.Text(), nullable=True),
        sa.Column("superseded_by", sa.Integer(), nullable=True),
        sa.Column("message", sa.Text(), nullable=True),
        sa.Column("rule_version", sa.Text(), nullable=False),
        sa.Column("host", sa.Text(), nullable=False),
        sa.Column("stands_in", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("position", sa.JSON(), nullable=False),
        sa.Column("effects", sa.JSON(), nullable=False),
        sa.Column("tasks", sa.JSON(), nullable=False),
        sa.Column("prediction", sa.JSON(), nullable=False),
        sa.Column("settings", sa.JSON(), nullable=False),
        sa.Column("files", sa.JSON(), nullable=False),
        sa.Column("result", sa.JSON(), nullable=False),
        sa.Column("marks", sa.JSON(), nullable=True),
        sa.Column("lives", sa.LargeBinary(), nullable=False),
        sa.Column("records", sa.LargeBinary(), nullable=False),
        sa.PrimaryKeyConstraint("id"),
        sa.UniqueConstraint("undecided_key"),
    )
    op.create_index("macad_proposal_by_component", "macad_proposal", ["key"], unique=False)
    op.create_index(
        "macad_proposal_by_risk",
        "macad_proposal",
        ["status", "zone_rank", "risk_index"],
        unique=False,
    )
    op.create_table(
        "macad_text",
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("text", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("digest"),
    )
    op.create_table(
        "macad_change",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("proposal", sa.Integer(), nullable=False),
        sa.Column("task", sa.Text(), nullable=True),
        sa.Column("asset", sa.Text(), nullable=True),
        sa.Column("unit", sa.Text(), nullable=False),
        sa.Column("old", sa.Double(), nullable=True),
        sa.Column("new", sa.Double(), nullable=True),
        sa.Column("instruction", sa.Text(), nullable=False),
        sa.Column("step", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["proposal"],
            ["macad_proposal.id"],
        ),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_index("macad_change_by_proposal", "macad_change", ["proposal"], unique=False)
    op.create_index("macad_change_by_step", "macad_change", ["step"], unique=False)
    _make_the_log_append_only()


def _make_the_log_append_only() -> None:
    refusal = "'the log is append-only'"
    if op.get_bind().dialect.name == "postgresql":
        op.execute(
            "CREATE FUNCTION macad_refuse() RETURNS trigger LANGUAGE plpgsql AS "
            f"$$ BEGIN RAISE EXCEPTION {refusal}; END $$"
        )
        op.execute(
            "CREATE TRIGGER macad_log_stays BEFORE UPDATE OR DELETE OR TRUNCATE ON macad_log "
            "FOR EACH STATEMENT EXECUTE FUNCTION macad_refuse()"
        )
        return
    # INSERT OR REPLACE deletes a row without firing the trigger on DELETE.
    replacing = "WHEN EXISTS (SELECT 1 FROM macad_log WHERE id = NEW.id)"
    for verb, condition in (("update", ""), ("delete", ""), ("insert", replacing)):
        op.execute(
            f"CREATE TRIGGER macad_log_no_{verb} BEFORE {verb} ON macad_log {condition} "
            f"BEGIN SELECT RAISE(ABORT, {refusal}); END"
        )
