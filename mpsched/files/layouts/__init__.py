"""Stage 6: the ways to lay out jobs and their times that several commands read."""
