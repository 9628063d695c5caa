"""Text that is safe to show, and JSON with exact numbers."""

from __future__ import annotations

import json
from decimal import Decimal


def printable(text: str) -> str:
    """The text with its control codes spelled out, so that a name cannot steer a terminal."""
    if text.isprintable():
        return text
    return "".join(sign if sign.isprintable() else ascii(sign)[1:-1] for sign in text)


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
