"""From a table of raw cells to a history and its tasks."""
