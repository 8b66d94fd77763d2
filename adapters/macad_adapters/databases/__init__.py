"""What the hosts with known tables share: the connection, their cells, and the logbook."""
