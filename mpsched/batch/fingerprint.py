"""A short text that changes whenever an instance's content does."""

from __future__ import annotations

import hashlib
import os

from ..files.read import Source

DIGITS = 16


def fingerprint(*sources: Source) -> str:
    """Of one file, or of the tables that make up one instance. Results files store it.

    Among several tables the file names count too, since they say which table is which. Their
    order and their folder do not. The prefix keeps a spreadsheet from seeing a number.
    """
    if len(sources) == 1:
        return "sha256:" + hashlib.sha256(sources[0].data).hexdigest()[:DIGITS]
    listing = sorted(f"{fingerprint(table)} {os.path.basename(table.name)}\n" for table in sources)
    return fingerprint(Source("listing", "".join(listing).encode()))
