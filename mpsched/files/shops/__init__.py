"""Stage 6: a general shop from its six tables, or from any shape of its operations."""
