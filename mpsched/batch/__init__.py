"""Campaigns: many instances, each solved by one process, here or on a Dask cluster."""
