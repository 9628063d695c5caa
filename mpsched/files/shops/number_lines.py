"""The lines of numbers in a benchmark file, without its description and its captions."""

from __future__ import annotations

from ..grids.grid import Caption, Grid, Record, single_rows
from ..grids.separators import is_spaced
from ..layouts.operation_list import FLOW_SHOP
from ..layouts.pairs import is_count
from ..tables.fields import is_axis
from ..tables.header import MAX_TITLE_ROWS
from ..tables.size import TAILLARD_HEADING, stated_counts
from ..values.meanings import meaning
from ..values.numerals import is_number
from ..values.vocabulary import JOB, MACHINE, PROCESSING, ROUTE
from .job_schemas import OPERATIONS


def number_lines(grid: Grid) -> list[Record]:
    """Each with its numbers as cells, and the size on one line. None of them for other tables."""
    stated = stated_counts([*grid.rows[:4], *grid.comments[:8]])
    rows = [row for row in grid.rows if all(row is not own for own, _ in stated.values())]
    lines = _without_text(grid, rows)
    if len(stated) == 2 and lines:
        size = Record(stated[JOB][0].line, [str(stated[kind][1]) for kind in (JOB, MACHINE)])
        return [size, *(lines[1:] if lines[0].cells == size.cells else lines)]
    if len(lines) > 2 and lines[0].width == lines[1].width == 1:
        lines[:2] = [Record(lines[0].line, lines[0].cells + lines[1].cells)]
    return lines


def _without_text(grid: Grid, rows: list[Record]) -> list[Record]:
    titles: list[Record] = []
    lines: list[Record] = []
    for place, row in enumerate(each for own in rows for each in single_rows([own])):
        words = " ".join(row.cells).split()
        if isinstance(row, Caption) or place > len(lines) + MAX_TITLE_ROWS:
            return []
        if is_number(words[0]) and (lines or not _is_prose(words)):
            # Some copies end each route with -1.
            while len(words) > 2 and words[-1] == "-1":
                words.pop()
            lines.append(Record(row.line, words))
            # Two lines show a header, so the many rows under one need no look.
            if len(lines) == 2 and any(_is_header(grid, title, *lines) for title in titles):
                return []
        elif not lines:
            titles.append(row)
        elif not _is_caption(row):
            return []
    return lines


def _is_prose(words: list[str]) -> bool:
    """Such as "10 jobs on 5 machines". A row with one bad cell is still a row."""
    return sum(word.strip(",.;:()").isalpha() for word in words) > 1


def _is_caption(row: Record) -> bool:
    """Such as "Times" or "Machine order" above a block."""
    named = meaning(" ".join(row.filled)).role in (PROCESSING, MACHINE, ROUTE)
    return named and not FLOW_SHOP.is_complete(row.cells)


def _is_header(grid: Grid, title: Record, first: Record, second: Record) -> bool:
    """Whether a row belongs to one table with the two lines below it, and is no description."""
    cells, text = title.filled, " ".join(title.filled)
    places = OPERATIONS.places(cells)
    is_size = first.width < min(4, second.width) and all(map(is_count, first.cells[:2]))
    if is_number(text.split()[0]) and not is_size:
        # With no size line below it, this may be a job with bad cells.
        return True
    if TAILLARD_HEADING.match(text) or (len(cells) < 3 and not {PROCESSING} < places.keys()):
        return False
    if is_size:
        return title.width >= second.width and 2 * len(places) > len(cells)
    if is_spaced(grid.separator) and _is_caption(title) and "times" in text.lower():
        return False
    # Between spaces, any description may happen to have as many words.
    in_cells = not is_spaced(grid.separator) or is_axis(cells[0])
    if in_cells and title.width == first.width == second.width:
        return True
    if _is_caption(title) and title.width != second.width:
        return False
    return FLOW_SHOP.score(title.cells) > 2 or OPERATIONS.score(title.cells) > 1
