"""Warns of shifts that look like mistakes beside the other rows. They keep their meaning."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from .known_names import listed
from .machine_groups import Members
from .shifts import DAY, Shift, day_list

_WEEKEND = {5, 6}


def warn_of_doubtful_shifts(shifts: Sequence[tuple[Shift, Members]], names: list[str]) -> None:
    groups: dict[Members, list[Shift]] = {}
    for shift, members in shifts:
        groups.setdefault(members, []).append(shift)
    has_short = any(0 < shift.length < DAY for shift, _ in shifts)
    for own in groups.values():
        _check_zeros(own, has_short)
    usual = [shift for shift in groups.pop((), []) if shift.length and shift.days]
    by_machine: dict[int, list[Shift]] = {}
    for members, own in groups.items() if usual else ():
        for machine in members:
            by_machine.setdefault(machine, []).extend(own)
    doubtful = [machine for machine, own in by_machine.items() if _looks_added(own, usual)]
    if doubtful:
        first = by_machine[doubtful[0]][0]
        machines, line = listed(names[at] for at in doubtful), first.table.lines[first.row]
        first.table.grid.warn(
            f"the rows for every machine do not count for {machines}, so line {line} replaces "
            f"the hours on {day_list(_days(usual))} and does not add to them; repeat those hours "
            "under the machine's name, or add a row for it that says 'closed' on those days"
        )


def _check_zeros(shifts: list[Shift], table_has_short: bool) -> None:
    """Exports write a closed day as 00:00 to 00:00. Such days are the few, or the weekend."""
    zeros = [shift for shift in shifts if shift.zeros and shift.days]
    days, short = _days(zeros), _days(shift for shift in shifts if 0 < shift.length < DAY)
    if zeros and (len(days) <= len(short) or (table_has_short and days <= _WEEKEND)):
        table, row = zeros[0].table, zeros[0].row
        table.grid.warn(
            f"00:00 to 00:00 on line {table.lines[row]} is taken as open for 24 hours on "
            f"{day_list(days)}; write 24:00 as the end, or 'closed' as both start and end"
        )


def _looks_added(own: list[Shift], usual: list[Shift]) -> bool:
    """Whether a machine's rows leave out most usual days, or lie wholly outside the usual hours."""
    usual_days = _days(usual)
    if 2 * len(usual_days & _days(own)) <= len(usual_days):
        return True
    is_settled = any(not shift.length and usual_days.intersection(shift.days) for shift in own)
    return not is_settled and not any(_overlap(one, other) for one in own for other in usual)


def _overlap(one: Shift, other: Shift) -> bool:
    """By the time of day alone."""
    ahead = (other.start - one.start) % DAY
    return one.length > 0 and (ahead < one.length or DAY - ahead < other.length)


def _days(shifts: Iterable[Shift]) -> set[int]:
    return {day for shift in shifts for day in shift.days}
