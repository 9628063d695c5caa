"""Checks the times, weights and names that are given to `SingleMachine` and `FlowShop`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from .columns import MAX_OPERATIONS, Digits, GivenColumn, as_list, is_numpy, smallest, to_digits
from .errors import InputError, LimitError, quoted
from .names import Names
from .shop import ShopView


def time_column(values: GivenColumn, label: str) -> Digits:
    column = to_digits(values, label)
    if len(column.values) and smallest(column.values) < 0:
        job = next(job for job, value in enumerate(as_list(column.values)) if value < 0)
        raise InputError(f"{label} is negative at index {job}; times must be 0 or more")
    return column


def optional_time_column(values: GivenColumn | None, label: str, work: Digits) -> Digits:
    if values is None:
        return Digits(work.values * 0 if is_numpy(work.values) else [0] * len(work.values))
    return _same_length(time_column(values, label), label, work)


def due_column(values: GivenColumn, work: Digits) -> Digits:
    return _same_length(to_digits(values, "due"), "due", work)


def _same_length(column: Digits, label: str, work: Digits) -> Digits:
    if len(column.values) != len(work.values):
        raise InputError(
            f"{label} has {len(column.values)} values, but processing has {len(work.values)}"
        )
    return column


def with_weights(shop: ShopView, weight: GivenColumn | None) -> ShopView:
    if weight is None:
        return shop
    digits = to_digits(weight, "weight")
    if len(digits.values) != shop.jobs:
        raise InputError(f"weight has {len(digits.values)} values for {shop.jobs} jobs")
    if smallest(digits.values) < 0:
        raise InputError("a weight is negative; weights must be 0 or more")
    return replace(shop, weight=as_list(digits.values), weight_unit=10**digits.places)


def check_size(jobs: int, machines: int) -> None:
    if jobs == 0:
        raise InputError("the instance is empty: it needs at least one job and one machine")
    if jobs * machines > MAX_OPERATIONS:
        raise LimitError(f"{jobs * machines:,} operations exceed the limit of {MAX_OPERATIONS:,}")


def checked_names(given: Iterable[object] | Names | None, count: int, kind: str) -> Names:
    if given is None:
        return Names(range(1, count + 1))
    if isinstance(given, Names):
        return given
    labels = [str(name) for name in given]
    if len(labels) != count:
        raise InputError(f"there are {len(labels)} {kind} names for {count} {kind}s")
    if len(set(labels)) < count:
        raise InputError(f"the {kind} name {quoted(Counter(labels).most_common(1)[0][0])} repeats")
    return Names(labels)
