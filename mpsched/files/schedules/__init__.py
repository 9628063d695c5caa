"""Stage 5: schedules from tables."""
