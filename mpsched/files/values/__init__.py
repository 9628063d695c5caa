"""Stage 2: what one cell says, be it a number, a clock time or a heading."""
