"""Which of a file's tables make up the instance, and which would make it another problem."""

from __future__ import annotations

from collections.abc import Sequence

from ..grids.grid import SAMPLE_CELLS, Grid, Record, has_value, row_count, value_count
from ..layouts.other_shops import USE_SHOP, job_shop_error, refuse_machine_counts, refuse_open_shop
from ..layouts.pairs import is_permutation
from ..layouts.route_blocks import RouteRow, route_rows
from ..tables.fields import Schema
from ..tables.sections import Section, chosen_section, find_sections
from ..tables.size import without_stated_counts
from ..tables.split import could_serve, header_of, split_tables
from ..values.headings import LONGEST_HEADING, heading_words, numbering
from ..values.meanings import meaning
from ..values.vocabulary import MACHINE, SETUP_WORDS


def instance_tables(
    name: str, grids: list[Grid], instance: str | int | None, schema: Schema
) -> tuple[Grid, list[Grid]]:
    """The main table, and those beside it that do not make the problem another."""
    sections = find_sections(grids)
    wanted = "" if instance is None else str(instance).strip()
    section = (not wanted and _only_instance(grids, sections, schema)) or chosen_section(
        name, sections, instance
    )
    refuse_open_shop(section.grid)
    parts = split_tables(section.grid, schema)
    sheets = [grid for grid in grids if grid.name != section.grid.name]
    # Either of a pair of sheets, routes and times, is refused alone.
    for sheet in sheets:
        is_plain_routing(sheet, parts)
    titled = meaning(section.grid.title).role == MACHINE
    if sheets and (titled or not could_serve(section.grid, schema)):
        is_plain_routing(section.grid, sheets)
    parts = without_routes(parts) or parts
    main = next((part for part in parts if not parts[1:] or could_serve(part, schema)), parts[0])
    others = [part for part in parts if part is not main]
    if not wanted:
        others += [sheet for sheet in sheets if any(map(has_value, sheet.rows))]
    for other in others:
        refuse_constraints(other)
    return main, others


def _only_instance(grids: list[Grid], sections: list[Section], schema: Schema) -> Section | None:
    """The section to read without being told: the only one, or the only sheet that could serve."""
    if len(sections) == 1 or len(grids) == 1:
        return sections[0] if len(sections) == 1 else None
    timed = [grid.name for grid in without_routes(grids) if could_serve(grid, schema)]
    fitting = [section for section in sections if section.grid.name in timed]
    return fitting[0] if len(fitting) == 1 else None


def without_routes(tables: Sequence[Grid]) -> list[Grid]:
    """The tables but for one that gives all jobs the route of the columns. Any other is refused."""
    return [table for table in tables if not is_plain_routing(table, tables)]


def is_plain_routing(table: Grid, tables: Sequence[Grid]) -> bool:
    """Whether a table gives the jobs of another one route, in order. Other routes are refused."""
    heights = [row_count(filter(has_value, other.rows)) for other in tables if other is not table]
    routes = route_rows(table) if any(heights) else []
    # Size lines, numbered headers and totals add a few rows to the times.
    if not routes or not any(
        -1 <= height - len(routes) <= 3 or height >= 2 * len(routes) for height in heights
    ):
        return False
    _refuse_unless_plain(table, routes)
    return True


def refuse_routes_below(grid: Grid, body: Sequence[Record]) -> None:
    """A matrix of times may be followed by one of machines with nothing between them."""
    half, odd = divmod(len(body), 2)
    if odd or half < 2 or body[0].width < 3 or half * body[0].width < 9:
        return
    halves = [
        [(row.line, tuple(row.filled)) for row in rows[:SAMPLE_CELLS]]
        for rows in (body[:half], body[half:])
    ]
    routed = [rows for rows in halves if all(is_permutation(route) for _, route in rows)]
    if len(routed) == 1:
        cause = "half of the rows hold machine numbers, not times, so this is a job shop"
        raise grid.error(routed[0][0][0], f"{cause}; {USE_SHOP}, or give --rows")


def refuse_constraints(table: Grid) -> None:
    """A second table may not hold a matrix of changeovers, or the sizes of groups of machines."""
    rows = without_stated_counts(table.rows[:SAMPLE_CELLS], 2) or table.rows
    headings = header_of(rows) or ([] if has_value(rows[0]) else rows[0].filled)
    words = heading_words(" ".join([table.title, *headings[:3]])[:LONGEST_HEADING])
    paired = {"from", "to"} <= set(words) or sum(value_count(row) > 2 for row in rows) > 2
    if paired and SETUP_WORDS.intersection(words):
        raise table.error(rows[0].line, f"this table holds changeovers; {USE_SHOP}")
    body = [row for row in rows if has_value(row)]
    lists = [(row.line, row.filled[0], row.filled[1:]) for row in body if row.width > 2]
    lists.append((rows[0].line, table.title, [cell for row in body for cell in row.filled]))
    for place, heading in enumerate(headings):
        counts = meaning(headings[0]).role == MACHINE and heading.lower() in ("count", "number")
        texts = [row.filled[place] for row in body if place < len(row.filled)]
        lists.append((rows[0].line, "machine count" if counts else heading, texts))
    refuse_machine_counts(table, lists)


def _refuse_unless_plain(table: Grid, routes: list[RouteRow]) -> None:
    first_line, _, first = routes[0]
    for line, _, route in routes:
        if route != first:
            raise job_shop_error(table, line, first_line)
    numbers = numbering(first)
    if len(set(first)) < len(first) or (numbers and numbers != sorted(numbers)):
        cause = "this route is not the order of the times; put those in its order"
        raise table.error(first_line, f"{cause}, or {USE_SHOP}")
