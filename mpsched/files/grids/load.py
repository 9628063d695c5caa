"""Any input as grids, whatever its container."""

from __future__ import annotations

from ...model.errors import InputError
from ..text.decoding import check_encoding, decode
from ..text.source import Readable, load, unpacked
from .delimited import fill_from_text
from .grid import Grid
from .literals import matrix_lines, parse_literals
from .nested import fill_from_data


class EmptyFileError(InputError):
    """Among a shop's tables, such a file is only a table without rows."""


def read_grids(path: Readable, encoding: str | None = None) -> list[Grid]:
    """One grid, or one for each filled sheet of a workbook. An empty file is refused."""
    check_encoding(encoding)
    source = load(path)
    name, data = source.name, unpacked(source)
    if data.startswith(b"PK\x03\x04"):
        # Only a workbook pays for importing zipfile and the XML parser.
        from .workbook import read_workbook

        grids = read_workbook(data, name)
    else:
        decoded = decode(data, name, encoding)
        # Unless the caller holds them, a large file's bytes go before its text is parsed.
        del source, data
        grids = [_text_grid(name, *decoded)]
    grids = [grid for grid in grids if grid.rows]
    if not grids:
        raise EmptyFileError(f"{name}: the file is empty")
    return grids


def _text_grid(name: str, text: str, guess: str) -> Grid:
    grid = Grid(name, [], notes=[guess] if guess else [], caveat=guess)
    if lines := matrix_lines(text):
        fill_from_text(grid, lines)
    elif data := parse_literals(text):
        fill_from_data(grid, data)
    else:
        fill_from_text(grid, text)
    return grid
