"""Readers and writers. `read` is the way in for instances, and `table` the layer under it."""
