"""Readers and writers. `read` and `read_shop` are the ways in, and `write` the way out."""
