"""The array-speed twin of `bulk`. It declines whatever it might read differently."""

from __future__ import annotations

import numpy as np

from ...model.columns import Digits
from ..values.numerals import PlainNumbers
from .grid import Bulk, Excerpt
from .separators import SPACES

MAX_DIGITS = 18
NEWLINE, SPACE, QUOTE, ZERO = b'\n "0'
# Room to load three 8-byte words that end in the first cell.
_PADDING = b"0" * 24
_POWERS = 10 ** np.arange(MAX_DIGITS + 1, dtype=np.int64)
# Entry k keeps the digit values of the last k bytes of a little-endian word.
_LAST_BYTES = np.array([0x0F0F0F0F0F0F0F0F >> 8 * k << 8 * k for k in range(8, -1, -1)], np.uint64)
# Each step joins neighbouring groups of digits: multiplier, shift and the bits to keep.
_STEPS = [
    tuple(map(np.uint64, step))
    for step in (
        (10 << 8 | 1, 8, 0x00FF00FF00FF00FF),
        (100 << 16 | 1, 16, 0x0000FFFF0000FFFF),
        (10000 << 32 | 1, 32, 0xFFFFFFFF),
    )
]


class _CellBounds:
    """The bytes of some lines, and where each cell starts and ends, as lines × columns."""

    def __init__(self, padded: bytes, starts: np.ndarray, ends: np.ndarray, between: int) -> None:
        self.data = np.frombuffer(padded, np.uint8, offset=len(_PADDING))
        self.starts, self.ends = starts, ends
        # The number of bytes outside the cells.
        self.between = between
        self._padded = padded

    def integers(self, ends: np.ndarray, lengths: np.ndarray) -> np.ndarray:
        """The values of the `lengths` digits before `ends`, taken eight or two at a time."""
        longest = int(lengths.max())
        values: np.ndarray = np.zeros(len(ends), np.uint8)
        for done in range(0, longest, 8):
            read = self._eight_digits if longest - done > 2 else self._two_digits
            digits = read(ends, lengths - done if done else lengths, done)
            values = values + digits.astype(np.int64) * 10**done if done else digits
        return values

    def _eight_digits(self, ends: np.ndarray, lengths: np.ndarray, skipped: int) -> np.ndarray:
        offset = len(_PADDING) - 8 - skipped
        words: np.ndarray = np.ndarray(len(self.data), "<u8", self._padded, offset, (1,))[ends]
        words &= _LAST_BYTES.take(lengths, mode="clip")
        for multiplier, shift, kept in _STEPS:
            words *= multiplier
            words >>= shift
            words &= kept
        return words.view(np.int64)

    def _two_digits(self, ends: np.ndarray, lengths: np.ndarray, skipped: int) -> np.ndarray:
        before = np.frombuffer(self._padded, np.uint8, offset=len(_PADDING) - 2 - skipped)
        tens, ones = before.take(ends) & 15, before[1:].take(ends) & 15
        return tens * (lengths > 1) * np.uint8(10) + ones * (lengths > 0)

    def first_filled(self, column: int) -> str:
        starts, ends = self.starts[:, column], self.ends[:, column]
        line = 0 if ends[0] > starts[0] else np.argmax(ends > starts)
        return self.data[starts[line] : ends[line]].tobytes().decode()


class ArrayBulk(Bulk):
    """A bulk that picks the text of one column out of its bytes."""

    def texts(self, column: int) -> list[str]:
        cells = _find_cells(self.excerpt)
        assert cells is not None
        starts = cells.starts[:, self.places[column]]
        sizes = cells.ends[:, self.places[column]] - starts + 1
        stops = np.cumsum(sizes)
        picked = cells.data[np.arange(stops[-1]) + np.repeat(starts - stops + sizes, sizes)]
        picked[stops - 1] = NEWLINE
        return list(map(str.strip, picked[:-1].tobytes().decode().split("\n")))


def read_array_bulk(excerpt: Excerpt) -> Bulk | None:
    """None where the lines need the plain reader."""
    cells = _find_cells(excerpt)
    if cells is None:
        return None
    width = cells.starts.shape[1]
    others = _other_characters(cells)
    numbers = [_numbers(cells, column, others) for column in range(width)]
    samples = [cells.first_filled(column) for column in range(width)]
    if not any(numbers) or any(sample.isspace() for sample in samples):
        return None
    return ArrayBulk(excerpt, [sample.strip() for sample in samples], numbers)


def _find_cells(excerpt: Excerpt) -> _CellBounds | None:
    text, separator = excerpt.text, excerpt.separator
    if separator == SPACES:
        is_simple = text.isascii() and ":" not in text and '"' not in text
        return _spaced_cells(text) if is_simple else None
    if not separator.isascii():
        return None
    if " " in text:
        text = text.replace(separator + " ", separator)
    padded = _PADDING + text.encode()
    data = np.frombuffer(padded, np.uint8, offset=len(_PADDING))
    newlines = data == NEWLINE
    ends = np.flatnonzero(newlines | (data == ord(separator)))
    width, uneven = divmod(len(ends), int(np.count_nonzero(newlines)))
    if uneven or not newlines[ends[width - 1 :: width]].all():
        return None
    starts = np.empty_like(ends)
    starts[0] = 0
    np.add(ends[:-1], 1, out=starts[1:])
    quotes = text.count('"') if '"' in text else 0
    if quotes:
        quoted = (data[starts] == QUOTE) & (data[ends - 1] == QUOTE) & (ends - starts > 1)
        # Any other quote may hide a separator or a line end.
        if 2 * np.count_nonzero(quoted) != quotes:
            return None
        starts, ends = starts + quoted, ends - quoted
    return _CellBounds(
        padded, starts.reshape(-1, width), ends.reshape(-1, width), len(ends) + quotes
    )


def _spaced_cells(text: str) -> _CellBounds | None:
    padded = _PADDING + text.replace("\t", " ").encode()
    data = np.frombuffer(padded, np.uint8, offset=len(_PADDING))
    newlines = np.flatnonzero(data == NEWLINE)
    edges = np.flatnonzero(np.diff(data > SPACE, prepend=False))
    width, uneven = divmod(len(edges), 2 * len(newlines))
    if uneven or not width or np.count_nonzero(data < SPACE) != len(newlines):
        return None
    starts, ends = edges[::2].reshape(-1, width), edges[1::2].reshape(-1, width)
    if (ends[:, -1] > newlines).any() or (starts[1:, 0] < newlines[:-1]).any():
        return None
    return _CellBounds(padded, starts, ends, int(np.count_nonzero(data <= SPACE)))


def _other_characters(cells: _CellBounds) -> tuple[np.ndarray, np.ndarray, np.ndarray] | None:
    """The place, line and column of each byte in a cell that is not a digit, if there is one."""
    other = cells.data - np.uint8(ZERO) > 9
    if np.count_nonzero(other) == cells.between:
        return None
    other[cells.ends] = False
    places = np.flatnonzero(other)
    cell = np.searchsorted(cells.ends.ravel(), places).clip(max=cells.ends.size - 1)
    inside = (places >= cells.starts.ravel()[cell]) & (places < cells.ends.ravel()[cell])
    return (places[inside], *np.divmod(cell[inside], cells.ends.shape[1]))


def _numbers(
    cells: _CellBounds, column: int, others: tuple[np.ndarray, np.ndarray, np.ndarray] | None
) -> PlainNumbers | None:
    starts, ends = cells.starts[:, column], cells.ends[:, column].copy()
    lengths = ends - starts
    longest = lengths.max()
    if lengths.min() == 0 or longest > MAX_DIGITS:
        return None
    if others is not None and (own := others[2] == column).any():
        return _decimals(cells, column, others[0][own], others[1][own])
    values = cells.integers(ends, lengths)
    verbatim = not ((cells.data.take(starts) == ZERO) & (lengths > 1)).any()
    # Touching new memory costs more than parsing, so these are kept narrow until they are joined.
    narrow = np.min_scalar_type(-(10 ** int(longest)))
    return PlainNumbers(Digits(values.astype(narrow, copy=False)), "", verbatim)


def _decimals(
    cells: _CellBounds, column: int, marks: np.ndarray, lines: np.ndarray
) -> PlainNumbers | None:
    """`marks` are the places of the column's other characters, and `lines` their lines."""
    starts, ends = cells.starts[:, column], cells.ends[:, column]
    mark = chr(cells.data[marks[0]])
    if mark not in ".," or (cells.data[marks] != ord(mark)).any() or (np.diff(lines) == 0).any():
        return None
    points = ends.copy()
    points[lines] = marks
    before, after = points - starts, np.maximum(ends - points - 1, 0)
    places = int(after.max())
    if before.min() == 0 or after[lines].min() == 0 or before.max() + places > MAX_DIGITS:
        return None
    values = cells.integers(points, before).astype(np.int64) * 10**places
    values += cells.integers(ends, after) * _POWERS[places - after]
    return PlainNumbers(Digits(values, places), mark, False)
