"""Stage 5: problems from tables."""
