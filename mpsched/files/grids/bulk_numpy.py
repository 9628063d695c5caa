"""`bulk` in numpy. It declines whatever it might read differently."""

from __future__ import annotations

import re

import numpy as np

from ...model.columns import Digits
from ..values.numerals import PlainNumbers
from .grid import Bulk, Excerpt
from .separators import SPACES

MAX_DIGITS = 18
NEWLINE, SPACE, QUOTE, ZERO, MINUS = b'\n "0-'
_DATE = re.compile(r"\d[-/. ]\w+[-/. ]\d|\d,? \d{4}")
_NUMBER = re.compile(r"-?[0-9.,]+")
# Room to load the bytes that end in the first cell.
_PADDING = b"0" * 32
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

    squeezed = False

    def __init__(self, padded: bytes, starts: np.ndarray, ends: np.ndarray, between: int) -> None:
        self.data = np.frombuffer(padded, np.uint8, offset=len(_PADDING))
        self.starts, self.ends = starts, ends
        # The number of bytes outside the cells.
        self.between = between
        self.padded = padded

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
        words: np.ndarray = np.ndarray(len(self.data), "<u8", self.padded, offset, (1,))[ends]
        words &= _LAST_BYTES.take(lengths, mode="clip")
        for multiplier, shift, kept in _STEPS:
            words *= multiplier
            words >>= shift
            words &= kept
        return words.view(np.int64)

    def _two_digits(self, ends: np.ndarray, lengths: np.ndarray, skipped: int) -> np.ndarray:
        before = np.frombuffer(self.padded, np.uint8, offset=len(_PADDING) - 2 - skipped)
        tens, ones = before.take(ends) & 15, before[1:].take(ends) & 15
        return tens * (lengths > 1) * np.uint8(10) + ones * (lengths > 0)

    def first_filled(self, column: int) -> str:
        starts, ends = self.starts[:, column], self.ends[:, column]
        line = 0 if ends[0] > starts[0] else np.argmax(ends > starts)
        return self.data[starts[line] : ends[line]].tobytes().decode()


class ArrayBulk(Bulk):
    """A bulk that picks the text of one column out of its bytes."""

    # By column, the starts and lengths of cells that may be dates.
    date_cells: dict[int, tuple[np.ndarray, np.ndarray]]
    # Whether those count in a text without the spaces after its separators.
    squeezed: bool

    def texts(self, column: int) -> list[str]:
        cells = _find_cells(self.excerpt)
        assert cells is not None
        starts = cells.starts[:, self.places[column]]
        sizes = cells.ends[:, self.places[column]] - starts + 1
        stops = np.cumsum(sizes)
        picked = cells.data[np.arange(stops[-1]) + np.repeat(starts - stops + sizes, sizes)]
        picked[stops - 1] = NEWLINE
        return list(map(str.strip, picked[:-1].tobytes().decode().split("\n")))

    def letters(self, column: int) -> np.ndarray | None:
        if self.places[column] not in self.date_cells:
            return None
        starts, lengths = self.date_cells[self.places[column]]
        longest, text = int(lengths.max()), self.excerpt.text
        if self.squeezed:
            text = text.replace(self.excerpt.separator + " ", self.excerpt.separator)
        # The last cell's window may reach past the text.
        letters = _bytes_before(_PADDING + text.encode() + _PADDING, starts + longest, longest)
        if lengths.min() < longest:
            letters *= np.arange(longest, dtype=np.uint8)[:, None] < lengths
        return letters


def _bytes_before(padded: bytes, ends: np.ndarray, count: int) -> np.ndarray:
    """The `count` bytes before each of `ends`, as places × cells."""
    size, offset = len(padded) - len(_PADDING), len(_PADDING) - count
    words: np.ndarray = np.ndarray(size, f"V{count}", padded, offset, (1,))
    return np.ascontiguousarray(words[ends].view(np.uint8).reshape(-1, count).T)


def read_array_bulk(excerpt: Excerpt) -> Bulk | None:
    """None where the lines need the plain reader."""
    cells = _find_cells(excerpt)
    if cells is None:
        return None
    # Whatever may begin a comment comes before the digits.
    if cells.data.take(cells.starts[:, 0]).min() < ZERO and excerpt.has_comments:
        return None
    only_digits = np.count_nonzero(cells.data - np.uint8(ZERO) > 9) == cells.between
    samples = [cells.first_filled(column) for column in range(cells.starts.shape[1])]
    numbers = [
        _numbers(cells, column, only_digits) if _NUMBER.fullmatch(sample) else None
        for column, sample in enumerate(samples)
    ]
    if not any(numbers) or any(sample.isspace() for sample in samples):
        return None
    bulk = ArrayBulk(excerpt, [sample.strip() for sample in samples], numbers)
    bulk.date_cells, bulk.squeezed = {}, cells.squeezed
    for column, sample in enumerate(samples):
        if not numbers[column] and _DATE.search(sample):
            starts = cells.starts[:, column]
            lengths = cells.ends[:, column] - starts
            if lengths.max() <= len(_PADDING):
                bulk.date_cells[column] = starts.astype(np.int32), lengths.astype(np.uint8)
    return bulk


def _find_cells(excerpt: Excerpt) -> _CellBounds | None:
    text, separator = excerpt.text, excerpt.separator
    if separator == SPACES:
        is_simple = text.isascii() and ":" not in text and '"' not in text
        return _spaced_cells(text) if is_simple else None
    if not separator.isascii():
        return None
    padded = _PADDING + text.encode()
    data = np.frombuffer(padded, np.uint8, offset=len(_PADDING))
    squeezed = " " in text and bool(((data[:-1] == ord(separator)) & (data[1:] == SPACE)).any())
    if squeezed:
        padded = _PADDING + text.replace(separator + " ", separator).encode()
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
    bounds = starts.reshape(-1, width), ends.reshape(-1, width)
    cells = _CellBounds(padded, *bounds, len(ends) + quotes)
    cells.squeezed = squeezed
    return cells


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


def _numbers(cells: _CellBounds, column: int, only_digits: bool) -> PlainNumbers | None:
    """`only_digits` says that no cell of any column has another character."""
    starts, ends = cells.starts[:, column], cells.ends[:, column].copy()
    negative = None if only_digits else cells.data.take(starts) == MINUS
    lengths = ends - starts if negative is None else ends - starts - negative
    longest = int(lengths.max())
    if lengths.min() <= 0 or longest > MAX_DIGITS:
        return None
    if negative is not None:
        others = _bytes_before(cells.padded, ends, longest) - np.uint8(ZERO) > 9
        others &= np.arange(longest, 0, -1, dtype=np.uint8)[:, None] <= lengths.astype(np.uint8)
        if others.any():
            places, lines = others.nonzero()
            return _decimals(cells, ends, lengths, ends[lines] - longest + places, lines, negative)
    values = cells.integers(ends, lengths)
    # Touching new memory costs more than parsing, so these are kept narrow until they are joined.
    values = values.astype(np.min_scalar_type(-(10**longest)), copy=False)
    if negative is not None and negative.any():
        return PlainNumbers(Digits(np.where(negative, -values, values)), "", False)
    verbatim = not ((cells.data.take(starts) == ZERO) & (lengths > 1)).any()
    return PlainNumbers(Digits(values), "", verbatim)


def _decimals(
    cells: _CellBounds,
    ends: np.ndarray,
    lengths: np.ndarray,
    marks: np.ndarray,
    lines: np.ndarray,
    negative: np.ndarray,
) -> PlainNumbers | None:
    """`marks` are the places of the column's other characters, and `lines` their lines."""
    mark = chr(cells.data[marks[0]])
    if mark not in ".," or (cells.data[marks] != ord(mark)).any() or np.bincount(lines).max() > 1:
        return None
    points = ends.copy()
    points[lines] = marks
    before, after = points - ends + lengths, np.maximum(ends - points - 1, 0)
    places = int(after.max())
    if before.min() == 0 or after[lines].min() == 0 or before.max() + places > MAX_DIGITS:
        return None
    values = cells.integers(points, before).astype(np.int64) * 10**places
    values += cells.integers(ends, after) * _POWERS[places - after]
    return PlainNumbers(Digits(np.where(negative, -values, values), places), mark, False)
