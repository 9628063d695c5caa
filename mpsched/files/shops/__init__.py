"""Stage 7: a general shop from its tables."""
