"""One worker's turn at a shop: improving the best schedule, or working at a proof."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Callable, Generic, NamedTuple, Protocol, TypeVar

from ...engine.serve import Task
from ...model.budget import Budget
from .routes import Lineup, Routes


class TreePart(Protocol):
    """A branch of an exact search, which knows its share of the whole tree."""

    @property
    def share(self) -> float: ...


P = TypeVar("P", bound=TreePart)
# Searches some branches for schedules within a target. Gives the best, and the branches left.
Explore = Callable[[Routes, list[P], int, Budget], tuple["Lineup | None", list[P]]]


class Outset(NamedTuple):
    """What a local search starts from. It may end at a score of `enough`.

    `span` is the part of the whole run that its turn covers, as fractions from 0 to 1.
    """

    lineup: Lineup
    seed: int
    enough: int
    span: tuple[float, float]


Improve = Callable[[Routes, Outset, Budget], Lineup]


class Improver(NamedTuple):
    """A local search and its stage's name. With `step_seconds`, it gains from blended starts."""

    stage: str
    improve: Improve
    step_seconds: float = math.inf


class Prover(Generic[P]):
    """An exact search that can be put down and taken up again, on any number of workers."""

    def __init__(self, explore: Explore[P], root: P) -> None:
        self._explore, self.branches = explore, [root]
        # If the rest goes as the last turns did.
        self.seconds_left = math.inf

    def deal(self, hands: int, target: int) -> list[ProvingTurn[P]]:
        dealt = (self.branches[hand::hands] for hand in range(hands))
        return [ProvingTurn(self._explore, branches, target) for branches in dealt if branches]

    def collect(self, hands: Sequence[Sequence[P]], seconds: float) -> None:
        """Take back what the turns left, after each had `seconds`."""
        before = math.fsum(branch.share for branch in self.branches)
        self.branches = [branch for hand in hands for branch in hand]
        left = math.fsum(branch.share for branch in self.branches)
        done = before - left
        self.seconds_left = len(hands) * seconds * left / done if done > 0 else math.inf


@dataclass(frozen=True)
class ProvingTurn(Generic[P]):
    explore: Explore[P]
    branches: list[P]
    target: int

    def take(self, routes: Routes, budget: Budget) -> tuple[Lineup | None, list[P]]:
        return self.explore(routes, self.branches, self.target, budget)


@dataclass(frozen=True)
class ImprovingTurn:
    improve: Improve
    outset: Outset

    def take(self, routes: Routes, budget: Budget) -> tuple[Lineup | None, list[TreePart]]:
        return self.improve(routes, self.outset, budget), []


def take_turn(
    task: Task, turn: ProvingTurn[TreePart] | ImprovingTurn, routes: Routes, seconds: float
) -> tuple[Lineup | None, list[TreePart]]:
    """The worker's side."""
    return turn.take(routes, task.budget.share(seconds))
