"""Brings a shop to the ticks of a schedule whose times have more decimals than the instance's."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ..model.calendar import Calendar, Span
from ..model.columns import MAX_HORIZON, Column, as_list, largest, smallest, total
from ..model.listed_schedule import ListedSchedule
from ..model.shop import NEVER_DUE, ShopView


def finer(shop: ShopView, factor: int) -> ShopView:
    """The same shop, with `factor` ticks for each of its own."""
    if factor == 1:
        return shop

    def stretched(column: Column) -> list[int]:
        return [time if time == NEVER_DUE else time * factor for time in as_list(column)]

    def spans(pairs: Sequence[Span]) -> list[Span]:
        return [(start * factor, end * factor) for start, end in pairs]

    machines = []
    for machine in shop.machines:
        changeovers = {pair: time * factor for pair, time in machine.changeovers.items()}
        if hours := machine.calendar:
            hours = Calendar(hours.period * factor, spans(hours.shifts), spans(hours.downtime))
        time = stretched(machine.time)
        machines.append(replace(machine, time=time, changeovers=changeovers, calendar=hours))
    waits = {
        place: tuple(wait._replace(lag=wait.lag * factor) for wait in own)
        for place, own in shop.waits.items()
    }
    release, delivery, due = (
        None if own is None else stretched(own) for own in (shop.release, shop.delivery, shop.due)
    )
    shop = replace(shop, release=release, delivery=delivery, due=due)
    return replace(shop, machines=tuple(machines), waits=waits)


def fits_64_bits(shop: ShopView, listing: ListedSchedule) -> bool:
    """The instance fits as it was read, but finer or far-off times may not."""
    columns = [column for column in listing.times if len(column)]
    work = shop.total_lag
    if listing.fineness > 1:
        columns += [each for each in (shop.release, shop.delivery, shop.due) if each is not None]
        work += sum(total(machine.time) for machine in shop.machines)
    reach = max((max(largest(column), -smallest(column)) for column in columns), default=0)
    return work + reach <= 2 * MAX_HORIZON
