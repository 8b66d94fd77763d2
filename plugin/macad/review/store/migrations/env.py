"""Runs the revisions on the connection that the store hands over, inside its transaction."""

from alembic import context

context.configure(
    connection=context.config.attributes["connection"],
    version_table="macad_version",
    transactional_ddl=True,
    render_as_batch=True,
)
context.run_migrations()
