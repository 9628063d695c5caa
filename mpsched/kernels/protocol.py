"""What a backend provides. Apart from `Chains`, both give identical results, ties included."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Callable, NamedTuple, Protocol, TypeVar

from ..model.budget import Budget
from ..model.columns import Column, Native

Part = TypeVar("Part")
T = TypeVar("T")
Own = TypeVar("Own", bound=Native)


class Spread(Protocol):
    """Gives `function` of each part, in order. The calls may run side by side, on threads."""

    def __call__(self, function: Callable[[Part], T], parts: Iterable[Part]) -> list[T]: ...


def in_turn(function: Callable[[Part], T], parts: Iterable[Part]) -> list[T]:
    """The `Spread` that uses no thread."""
    return list(map(function, parts))


def measured(spread: Spread, *questions: tuple[Callable[[Column], int], Column]) -> list[int]:
    """For each pair, such as (largest, column), the function's value of the column."""
    return spread(lambda question: question[0](question[1]), questions)


class StretchSummary(NamedTuple):
    """All that matters of some jobs in a row on one machine, if the machine is free from 0 on.

    Free from t on, it ends at max(end, t + work), and delivers last at max(value, t + tail).
    """

    work: int = 0
    end: int = 0
    tail: int = 0
    value: int = 0

    def then(self, later: StretchSummary) -> StretchSummary:
        """These jobs, followed by the later ones."""
        return StretchSummary(
            self.work + later.work,
            max(later.end, self.end + later.work),
            max(self.tail, self.work + later.tail),
            max(self.value, later.value, self.end + later.tail),
        )


class Rounded(NamedTuple):
    """RAA's rounded instance, with jobs (or lots) by falling delivery time.

    Vector number v takes the offset Δᵢ of interval i from `draws`, by digit i of v in base
    len(draws), the first interval's being the most significant.
    """

    first_interval: Native  # the earliest interval that each job is released for
    processing: Native
    delivery: Native
    releases: Native  # ρ₁ … ρ_κ
    draws: Native

    @property
    def vectors(self) -> int:
        return len(self.draws) ** len(self.releases)


class VectorShare(NamedTuple):
    """Part `part` of `parts` of the first `vectors`: runs of `run` numbers, dealt out in turn."""

    part: int
    parts: int
    run: int
    vectors: int


class TimeMatrix(Protocol):
    """A flow shop's times, one row for each machine: a numpy array, or a list of lists."""

    def __iter__(self) -> Iterator[Any]: ...


class Chains(Protocol):
    """`count` flow shop schedules that are rebuilt in step. The backends differ in the count."""

    count: int
    # Nominal seconds to insert one job in every chain.
    insertion_seconds: float

    def rebuild(self, removed: Sequence[Sequence[int]], machines: range) -> list[int]:
        """Copy each chain without its jobs, insert them at their best, and give the makespans.

        Only `machines` change. For a common order, they must be all.
        """

    def orders(self, chain: int) -> list[list[int]]:
        """A rebuilt schedule."""

    def go_on_from(self, sources: Sequence[int]) -> None:
        """Chain i becomes the old chain sources[i], or from `count` on a rebuilt one."""


class Backend(Protocol[Own]):
    """The modules `plain` and `vectorized`, each with its own form of column."""

    NAME: str
    # Rough seconds for one job under one Δ-vector. They only decide what is worth trying.
    DP_STEP_SECONDS: float
    # Fewer vectors than this take no less time.
    DP_MIN_VECTORS: int
    # The same for one operation of an order in `best_insertion`.
    INSERTION_STEP_SECONDS: float
    INSERTION_MIN_JOBS: int

    def column(self, values: Iterable[int]) -> Own:
        """Integers from a list or a buffer, in this backend's form. It may share their memory."""

    def zeros(self, length: int) -> Own: ...

    def with_work(self, order: Own, times: Own) -> Own:
        """The part of `order` whose times are not 0."""

    def take(self, values: Own, order: Own) -> Own:
        """values[order]."""

    def add(self, first: Own, second: Own) -> Own: ...

    def weighted_sum(self, columns: Sequence[Own], weights: Sequence[int]) -> Own: ...

    def concatenate(self, parts: Sequence[Own | list[int]], spread: Spread = in_turn) -> Own: ...

    def running_total(self, values: Own, order: Own) -> Own:
        """The running sum of values[order]."""

    def order_by(self, keys: Own, falling: bool = False) -> Own:
        """Indices sorted by key. Equal keys stay in index order."""

    def order_by_class(
        self,
        release: Own,
        processing: Own,
        delivery: Own,
        thresholds: Sequence[int],
        spread: Spread = in_turn,
    ) -> tuple[Own, Column, list[int]]:
        """Indices by class and then falling delivery time, their running work, and class sizes.

        A job's class is the number of thresholds that its release date reaches.
        """

    def is_permutation(self, order: Own, jobs: int, spread: Spread = in_turn) -> bool: ...

    def finish_times(self, ready: Own, processing: Own, order: Own) -> Own:
        """When each job ends on a machine that follows `order`, by job. Others end when ready."""

    def latest_delivery(
        self, release: Own, processing: Own, delivery: Own, order: Own, now: int = 0
    ) -> tuple[int, int, int]:
        """The order's value, the last position that reaches it, and when the machine ends."""

    def span(self, release: Own, processing: Own, delivery: Own, order: Own) -> StretchSummary:
        """Of the jobs in `order`, which may be a part of all or empty."""

    def valuer(
        self, release: Own, processing: Own, delivery: Own, spread: Spread = in_turn
    ) -> Callable[[Own], int]:
        """A function from an order to its value, for an instance that is scored many times."""

    def best_vector(
        self, rounded: Rounded, share: VectorShare, budget: Budget
    ) -> tuple[int, int] | None:
        """The least (value, number) of RAA's DP over a share of the vectors, if any is valid."""

    def table(self, times: Sequence[Column]) -> TimeMatrix:
        """A flow shop's machine columns, in the form that `chains` and `best_insertion` read."""

    def chains(
        self, table: TimeMatrix, orders: Sequence[Column], passing: bool, seed: int
    ) -> Chains:
        """Copies of one schedule, for iterated greedy. `seed` breaks ties."""

    def best_insertion(self, table: TimeMatrix, order: list[int], job: int) -> tuple[int, int]:
        """The least (makespan, position) for `job` in a common order, after Taillard (1990)."""


Kernels = Backend[Native]
