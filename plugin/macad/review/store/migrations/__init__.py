"""The revisions of the store, which Alembic runs when the store is opened."""
