"""Writing: schedules and instances as CSV, into files that are whole or unchanged."""
