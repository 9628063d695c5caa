"""Instances and results for the batch tests."""

import csv

from mpsched.files.write.instance_writer import instance_csv
from mpsched.generate import flow_shop


def write_shops(folder, count):
    """Shops that are too hard to be proved, and so use their whole limit."""
    paths = [folder / f"shop{seed}.csv" for seed in range(count)]
    for seed, path in enumerate(paths):
        path.write_bytes(b"".join(instance_csv(flow_shop(30, 12, seed))))
    return paths


def rows_of(path):
    return list(csv.DictReader(path.read_text("utf-8").splitlines())) if path.exists() else []


def values_of(path):
    """Everything but the time taken, in an order that does not depend on it."""
    return sorted(tuple({**row, "seconds": ""}.values()) for row in rows_of(path))
