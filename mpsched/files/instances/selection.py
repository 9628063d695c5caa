"""Which of a file's tables make up the instance that is asked for."""

from __future__ import annotations

from ...model.errors import InputError, quoted
from ..grids.grid import Grid, has_value
from ..tables.fields import Layout
from ..tables.parts import could_serve, main_table, split_tables
from ..tables.sections import Section, find_sections
from ..values.meanings import meaning
from ..values.vocabulary import MACHINE
from .other_shops import refuse_open_shop
from .side_tables import is_plain_routing, refuse_constraints, without_routes

LISTED_NAMES = 50


def instance_tables(
    name: str, grids: list[Grid], instance: str | int | None, layout: Layout
) -> tuple[Grid, list[Grid]]:
    """The main table, and those beside it that do not make the problem another."""
    sections = find_sections(grids)
    wanted = "" if instance is None else str(instance).strip()
    section = (not wanted and _only_instance(grids, sections, layout)) or chosen_section(
        name, sections, instance
    )
    refuse_open_shop(section.grid)
    parts = split_tables(section.grid, layout)
    sheets = [grid for grid in grids if grid.name != section.grid.name]
    # Either of a pair of sheets, routes and times, is refused alone.
    for sheet in sheets:
        is_plain_routing(sheet, parts)
    titled = meaning(section.grid.title).role == MACHINE
    if sheets and (titled or not could_serve(section.grid, layout)):
        is_plain_routing(section.grid, sheets)
    parts = without_routes(parts) or parts
    main = main_table(parts, layout)
    others = [part for part in parts if part is not main]
    if not wanted:
        others += [sheet for sheet in sheets if any(map(has_value, sheet.rows))]
    for other in others:
        refuse_constraints(other)
    return main, others


def chosen_section(name: str, sections: list[Section], instance: str | int | None) -> Section:
    """The one that --instance names, or else the only one."""
    wanted = "" if instance is None else str(instance).strip()
    if section := _find(sections, wanted) if wanted else len(sections) == 1 and sections[0]:
        return section
    names = [quoted(section.name or 1) for section in sections]
    listed = ", ".join(names[:LISTED_NAMES]) + (", ..." if len(names) > LISTED_NAMES else "")
    cause = (
        f"there is no instance {quoted(wanted)}" if wanted else f"it holds {len(names)} instances"
    )
    raise InputError(
        f"{name}: {cause}; choose one with --instance, by name or by place from 1: {listed}"
    )


def _only_instance(grids: list[Grid], sections: list[Section], layout: Layout) -> Section | None:
    """The section to read without being told: the only one, or the only sheet that could serve."""
    if len(sections) == 1 or len(grids) == 1:
        return sections[0] if len(sections) == 1 else None
    timed = [grid.name for grid in without_routes(grids) if could_serve(grid, layout)]
    fitting = [section for section in sections if section.grid.name in timed]
    return fitting[0] if len(fitting) == 1 else None


def _find(sections: list[Section], wanted: str) -> Section | None:
    for fold in (str, str.lower):
        for section in sections:
            if fold(section.name or section.grid.title) == fold(wanted):
                return section
    if wanted.isdecimal() and len(wanted) < 10 and 1 <= int(wanted) <= len(sections):
        return sections[int(wanted) - 1]
    return None
