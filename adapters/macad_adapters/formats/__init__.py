"""From a file, however it was saved, to a table of raw cells."""
