"""Data written as in a program: JSON, bracketed matrices, and lines such as `p = 6, 3, 4`."""

from __future__ import annotations

import csv
import json
import re
from typing import Union

from .separators import find_separator, split_lines

MAX_DEPTH = 12
_CLOSERS = {"[": "]", "(": ")", "{": "}"}
_NUMBERS_IN_BRACKETS = re.compile(r"(?:\d[\d ]*\n)?\s*\[[\[\]\d\s.,]*\]\s*")
_THIRD_LEVEL = re.compile(r"\[\s*\[\s*\[")
_NAME = r"[^\W\d][^=:,;\t\n\"{]{0,60}?"
# A colon alone is an ordinary row label, so it counts only before a bracket.
_START = re.compile(rf"^[ \t]*(?:[\[({{]|{_NAME}(?::?=|<-|:\s*[\[{{]))", re.MULTILINE)
_ASSIGNMENT = re.compile(rf"[ \t]*({_NAME})[ \t]*(?::?=|<-|:)")
_OPENING = re.compile(r"\s*(?:[A-Za-z_][\w.]*(?=\())?(?=[\[({])")
_TYPE = re.compile(r"^(?:(?:int|float|double|const|var|let|param)\b\S*\s+)+|\s*\[[^\]]*\]")
_BETWEEN = re.compile(r"(?:[\s,;]|(?:#|//|%|```).*)*")
_TOKEN = re.compile(
    r"""\s*(?:(?:\#|//|%).*\s*)*(?:(?P<mark>[][(){},;:|])|"(?P<json>(?:[^"\\\n]|\\.)*)"|"""
    r"""'(?P<quoted>[^'\n]*)'|(?P<bare>\d+(?::\d\d)+(?![\d.])|[^][(){},;:|\s]+))"""
)


class Scalar(str):
    """A number or a name, as it was written on its `line`."""

    line = 0


Literal = Union[str, list["Literal"], dict[str, "Literal"]]


class _NoLiteralError(Exception):
    """The text is something else, such as a table whose title has brackets."""


def matrix_lines(text: str) -> str:
    """A bare matrix of numbers as lines, which can be read in bulk. "" for any other text."""
    if not _NUMBERS_IN_BRACKETS.fullmatch(text) or _THIRD_LEVEL.search(text):
        return ""
    if text.count("[") > 1:
        # A row may be spread over several lines.
        text = re.sub(r"(?<=\d)(,?) *\n\s*(?![\s\[])", r"\1 ", text)
    return re.sub(r"\][ ,\]]*\n?", "\n", text).replace("[", "")


def parse_literals(text: str) -> Literal | None:
    """The one value, the list of values, or the values by name. None if the text is not such."""
    if not _START.search(text[:4096]):
        return None
    try:
        return _Parser(text).statements()
    except (_NoLiteralError, json.JSONDecodeError, csv.Error):
        return None


class _Parser:
    """A cursor over the text. It allows the brackets and commas of most languages."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.position = 0
        self.line = 1

    def statements(self) -> Literal | None:
        named: dict[str, Literal] = {}
        unnamed: list[Literal] = []
        while self._take(_BETWEEN) and self.position < len(self.text):
            if assignment := self._take(_ASSIGNMENT):
                _add(named, _TYPE.sub("", assignment[1]), self._assigned())
            elif self._take(_OPENING):
                unnamed.append(self._value(self._token(), 0))
            elif not _is_title(self._rest_of_line()):
                raise _NoLiteralError
        if not unnamed:
            return named if any(not isinstance(each, str) for each in named.values()) else None
        value = unnamed[0] if len(unnamed) == 1 else unnamed
        return {**named, "": value} if named else value

    def _assigned(self) -> Literal:
        if self._take(_OPENING):
            return self._value(self._token(), 0)
        rows: list[Literal] = []
        continued = False
        # Without brackets, the value goes on for as long as lines start with a number.
        while True:
            line, text = self.line, self._rest_of_line().strip().rstrip(";")
            cells = next(split_lines([text], find_separator([text])), [])
            row: list[Literal] = [_scalar(cell.strip(), line) for cell in cells]
            if row and not row[-1]:
                row.pop()
            if continued and isinstance(rows[-1], list):
                rows[-1] += row
            elif row:
                rows.append(row)
            continued = bool(rows) and text.endswith(",")
            if not self._take(re.compile(r"\n[ \t]*(?=[-\d])")):
                return _unwrapped(_unwrapped(rows)) or ""

    def _value(self, token: re.Match[str], depth: int) -> Literal:
        if token["mark"] in _CLOSERS and depth < MAX_DEPTH:
            return self._bracketed(token["mark"], depth + 1)
        if token["mark"]:
            raise _NoLiteralError
        if token["json"] is not None:
            # Half of a surrogate pair could not be written out again.
            text = json.loads(f'"{token["json"]}"', strict=False).encode(errors="replace").decode()
            return _scalar(text.strip(), self.line)
        bare = "" if token["bare"] in ("null", "None") else token["bare"]
        return _scalar(bare or token["quoted"] or "", self.line)

    def _bracketed(self, opener: str, depth: int) -> Literal:
        """A list, a mapping, or a matrix with ; or | between its rows."""
        rows: list[list[Literal]] = [[]]
        named: dict[str, Literal] = {}
        previous = opener
        while (token := self._token())["mark"] != _CLOSERS[opener]:
            mark = token["mark"]
            if mark == ":" and rows[-1] and isinstance(key := rows[-1].pop(), str):
                _add(named, key, self._value(self._token(), depth))
            elif mark in (";", "|"):
                rows.append([])
            elif mark != ",":
                rows[-1].append(self._value(token, depth))
            elif previous == ",":
                raise _NoLiteralError
            previous = mark
        items: list[Literal] = [row for row in rows if row]
        if named and items:
            raise _NoLiteralError
        value = named or _unwrapped(items)
        # The parentheses of np.array([...]) add no level.
        return _unwrapped(value) if opener == "(" else value

    def _token(self) -> re.Match[str]:
        if token := self._take(_TOKEN):
            return token
        raise _NoLiteralError

    def _rest_of_line(self) -> str:
        end = self.text.find("\n", self.position)
        start, self.position = self.position, len(self.text) if end < 0 else end
        return self.text[start : self.position]

    def _take(self, form: re.Pattern[str]) -> re.Match[str] | None:
        if found := form.match(self.text, self.position):
            self.line += found[0].count("\n")
            self.position = found.end()
        return found


def _is_title(line: str) -> bool:
    """Whether a line between the statements can be passed over without losing data."""
    return line[:1].isalpha() and not re.search(r"[,;\t|]\s*\d|\d\s+\d", line)


def _add(named: dict[str, Literal], name: str, value: Literal) -> None:
    if name in named:
        raise _NoLiteralError
    named[name] = value


def _unwrapped(value: Literal) -> Literal:
    return value[0] if isinstance(value, list) and len(value) == 1 else value


def _scalar(text: str, line: int) -> Scalar:
    scalar = Scalar(text)
    scalar.line = line
    return scalar
