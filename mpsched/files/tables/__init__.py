"""Stage 4: the tables in a grid, their headers, and their declared columns as typed values."""
