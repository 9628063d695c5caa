"""Text that is safe to show, and JSON with exact numbers."""

from __future__ import annotations

import json
import re
from decimal import Decimal

# Control codes, breaks of lines, switches of the writing direction, and what XML cannot hold.
# Spaces of any width and the joiners of Persian, Indic scripts and emoji are a name's own.
_UNSAFE = re.compile(
    r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u206f\ud800-\udfff\ufff9-\ufffb\ufffe\uffff]"
)


def printable(text: str) -> str:
    """The text with its control codes spelled out, so that a name cannot steer a terminal."""
    return _UNSAFE.sub(lambda found: ascii(found[0])[1:-1], text)


def printable_lines(text: str) -> str:
    return "\n".join(map(printable, text.split("\n")))


def json_text(value: object) -> str:
    """Like json.dumps, but a Decimal becomes a number with all of its digits."""
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, dict):
        pairs = (f"{json.dumps(key)}: {json_text(item)}" for key, item in value.items())
        return "{" + ", ".join(pairs) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(json_text, value)) + "]"
    return json.dumps(value)
