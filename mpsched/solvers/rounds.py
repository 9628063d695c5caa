"""Shares out a run's time in rounds of growing length, and a round in turns on the workers.

After each round the parent pools what the workers found, and the next goes on from the best. Early
rounds are short, so that an easy shop is done at once, and the last have most of the time.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Callable, Generic, NamedTuple, TypeVar

from ..engine.serve import Task
from ..model.columns import Column
from .run import Run

T = TypeVar("T", covariant=True)


class Pacing(NamedTuple):
    """Rounds grow from `first` to `longest` seconds, each `growth` times the one before.

    A round takes all the time left if that is less than `last_factor` times its own. It ends
    `hand_in` seconds before the limit, and is left out if it would not have `least`. The rounds
    end after `patience` seconds of work without gain.
    """

    first: float
    growth: float
    longest: float
    last_factor: float
    hand_in: float
    least: float = 0
    patience: float = math.inf


class Round(NamedTuple):
    seconds: float
    is_last: bool


def rounds(
    run: Run,
    pacing: Pacing,
    is_open: Callable[[], bool] | None = None,
    standing: Callable[[], object] | None = None,
) -> Iterator[Round]:
    """The caller works through each before it asks for the next, for as long as `is_open`.

    A gain is any change in `standing`. By default, both are those of the run's search.
    """
    budget, is_open = run.budget, is_open or run.is_open
    standing = standing or (lambda: run.search.value)
    seconds, gained_at = min(pacing.first, pacing.longest), budget.work
    while is_open() and budget.work - gained_at < pacing.patience:
        left, before = budget.remaining() - pacing.hand_in, standing()
        is_last = left < pacing.last_factor * seconds
        if left > pacing.least:
            yield Round(left if is_last else seconds, is_last)
        if is_last and is_open():
            budget.run_out()
        if standing() != before:
            gained_at = budget.work
        seconds = min(seconds * pacing.growth, pacing.longest)


@dataclass(frozen=True)
class Turn(Generic[T]):
    """A module-level function to call with `arguments`, and then a budget of `seconds`.

    One that cannot keep to them is stopped `overrun` times as much past them.
    """

    function: Callable[..., T]
    arguments: tuple[object, ...]
    seconds: float
    overrun: float = 0


def take_turns(
    run: Run,
    turns: Sequence[Turn[T]],
    at_once: int = 0,
    arrays: Mapping[str, Column] | None = None,
) -> Iterator[tuple[int, T]]:
    """Each turn's index and result, as they end. One that is stopped without a result is left out.

    So many run `at_once`, or else all do, and they stop at a new proof. `arrays` go
    through shared memory, and each function gets them as a keyword of that name.
    """
    at_once, was_proved = at_once or len(turns), run.search.proved
    budget = run.budget.share(until=lambda: run.search.proved and not was_proved)
    tasks = [(turn,) for turn in turns]
    finished = run.workers.as_finished(
        _take, tasks, arrays, at_once, budget=budget, side_by_side=at_once
    )
    # In a run that must repeat, the order of arrival may not decide a tie.
    for index, found in sorted(finished) if budget.repeatable else finished:
        if found is not None:
            yield index, found


def _take(task: Task, turn: Turn[T]) -> T:
    """The worker's side."""
    shared = {"arrays": task.arrays} if task.arrays else {}
    return turn.function(*turn.arguments, task.budget.share(turn.seconds, turn.overrun), **shared)
