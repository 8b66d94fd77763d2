"""The wiring from a host's records to proposals, whole or in batches."""
