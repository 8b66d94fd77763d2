"""Finding a job's part, place, fault and work in its free text."""
