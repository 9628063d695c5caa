"""Finds a table's header and body among the rows, without titles, totals and footers."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from ...model.errors import quoted
from ..grids.grid import (
    SAMPLE_CELLS,
    Grid,
    Record,
    row_count,
    single_rows,
    usual_width,
    value_count,
)
from ..grids.separators import is_spaced
from ..values.cell_text import is_error
from ..values.clock import is_value
from ..values.headings import is_total
from .cells import Cells
from .fields import Schema
from .header import MAX_TITLE_ROWS, find_header, is_data


@dataclass
class RawTable:
    """The rows of data, with the header above them if there is one."""

    grid: Grid
    header: Record | None
    body: list[Record]

    @property
    def count(self) -> int:
        return row_count(self.body)

    @property
    def line(self) -> int:
        return (self.header or self.body[0]).line

    def columns(self) -> list[Cells]:
        """Every column that has a heading or a filled cell."""
        headings = self.header.cells if self.header else []
        self.check_widths()
        width = max(row.width for row in [*self.body, *filter(None, [self.header])])
        headings = headings + [""] * width
        return [
            Cells.down(self.body, index, headings[index])
            for index in range(width)
            if headings[index] or self._is_filled(index)
        ]

    def rows_as_columns(self, labelled: bool) -> list[Cells]:
        """The table turned on its side. With `labelled`, each row starts with its heading."""
        self.check_widths()
        rows = single_rows([*filter(None, [self.header]), *self.body])
        used = sorted({index for row in rows for index, cell in enumerate(row.cells) if cell})
        if labelled and self.header:
            last = "".join(self.header.cells[used[-1] : used[-1] + 1])
            if is_total(last):
                self.grid.note(f"column {quoted(last)} is ignored: it holds totals")
                used.pop()
        if len(used) <= labelled:
            raise self.grid.error(self.body[0].line, "there are names but no times")
        columns = []
        for place, row in enumerate(rows, 1):
            texts = [row.cells[index] if index < len(row.cells) else "" for index in used]
            heading = texts.pop(0) if labelled else ""
            columns.append(Cells.across(row.line, texts, heading, place))
        return columns

    def _is_filled(self, index: int) -> bool:
        return any(index < len(row.cells) and row.cells[index] for row in self.body)

    def check_widths(self) -> None:
        """A cell too many or too few shifts the others, unless only a remark is left out."""
        if self.header:
            most, least, model = len(self.header.cells), self.header.width, "the header has"
        else:
            most = least = usual_width(self.body)
            if len({len(row.cells) for row in self.body}) == 1:
                # Equally many separators: the narrower rows only end in blank cells.
                most = max(row.width for row in self.body)
            model = "the other rows have"
        sample = self.body[:SAMPLE_CELLS]
        if any(len(row.cells) < least for row in self.body):
            least = min(least, max(map(_last_value, sample)))
        for row in self.body:
            if len(row.cells) < least or (len(row.cells) > most and row.width > most):
                expected = self.header.width if self.header else most
                cause = f"{model} {expected} cells, but this row has {row.width}"
                raise self.grid.error(row.line, cause + self._advice(row, most))

    def _advice(self, row: Record, most: int) -> str:
        if row.width <= most or (self.grid.separator != "," and all(map(is_value, row.cells))):
            return ""
        if is_spaced(self.grid.separator):
            return "; a cell with a space in it needs quotes"
        return f"; a cell with {quoted(self.grid.separator)} in it needs quotes"


def find_raw_table(grid: Grid, rows: Sequence[Record], schema: Schema) -> RawTable:
    """The table in these rows. One without a row of data is refused."""
    width = usual_width(rows)
    header, body = find_header(grid, rows, schema)
    _drop_summaries(grid, body, width)
    if not body:
        raise grid.error(rows[-1].line if rows else None, "the table is empty: it has no times")
    if header and len(header.cells) == width - 1 and _starts_with_names(body):
        # R and pandas leave out the heading above the row names.
        header = Record(header.line, ["", *header.cells])
    _note_commented_rows(grid, body, width)
    _warn_of_hashed_rows(grid, body)
    return RawTable(grid, header, body)


def _last_value(row: Record) -> int:
    return next((end for end in range(row.width, 0, -1) if is_value(row.cells[end - 1])), 0)


def _starts_with_names(body: list[Record]) -> bool:
    first = Cells.down(body, 0, "")
    return first.is_text or first.counts_rows


def _drop_summaries(grid: Grid, body: list[Record], width: int) -> None:
    while len(body) > 1 and body[-1].count == 1:
        if _is_totals(body[-1]):
            grid.note(f"line {body.pop().line} is ignored: it holds totals")
        elif _is_footer(body, width, is_spaced(grid.separator)):
            grid.note(f"line {body.pop().line} is taken as a footer, and ignored")
        else:
            break
    if len(body) > 1 and _is_totals(body[0]):
        grid.note(f"line {body.pop(0).line} is ignored: it holds totals")


def _is_totals(row: Record) -> bool:
    labels = [cell for cell in row.cells if cell and not is_value(cell)]
    if not labels or not is_total(labels[0]):
        return False
    # A remark such as "total loss" or "average" in a job's row does not make it a summary.
    unmistakable = labels[0].lower() in ("total", "sum") or not row.cells[0]
    return labels[0] == row.cells[0] or (len(labels) == 1 and unmistakable)


def _is_footer(body: list[Record], width: int, spaced: bool) -> bool:
    """Whether the last row is prose. A lone name right under the jobs is a job without times."""
    last = body[-1]
    if is_value(last.cells[0]) or value_count(last) > (last.width < width - 1):
        return False
    if last.width >= width and not spaced:
        return False
    if ":" in last.cells[0] or len(" ".join(last.cells).split()) > max(3, width):
        return True
    data = next((row for row in reversed(body[:-1]) if is_data(row, width)), None)
    if data is None:
        return False
    between = sum(row.line > data.line for row in body[-MAX_TITLE_ROWS:])
    return last.line > data.line + data.count - 1 + between and last.width < width


def _note_commented_rows(grid: Grid, body: list[Record], width: int) -> None:
    lines = [
        row.line
        for row in grid.comments
        if body[0].line - 1 <= row.line <= body[-1].line + 1
        and row.width == width
        and any(map(is_value, row.cells[width > 1 :]))
    ]
    if lines:
        more = f", like {len(lines) - 1} more" if len(lines) > 1 else ""
        grid.note(f"line {lines[0]} is a comment and is ignored{more}")


def _warn_of_hashed_rows(grid: Grid, body: list[Record]) -> None:
    """Among names without the sign, "#12" may have been meant as a comment."""
    hashed = [row for row in body if row.cells[0].startswith("#") and not is_error(row.cells[0])]
    if 0 < len(hashed) < len(body):
        grid.warn(
            f"{quoted(hashed[0].cells[0])} is taken as a name, on line {hashed[0].line}; "
            "a comment starts with '# ', and a name is clear without the sign"
        )
