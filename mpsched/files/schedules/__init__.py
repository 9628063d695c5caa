"""Stage 7: schedules from tables."""
