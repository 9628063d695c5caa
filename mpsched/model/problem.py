"""`Problem`, the base class of `SingleMachine`, `FlowShop` and `Shop`."""

from __future__ import annotations

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Callable

from .names import Names
from .notes import HasNotes
from .objectives import OBJECTIVES, Makespan, Objective
from .run_options import one_of
from .shop import ShopView
from .units import Scale


class Problem(HasNotes, ABC):
    """What the problem classes share. All that sets one apart is declared here, as data.

    `kind` is its command, and `figures` are the extra keys of its results. Its schedule file has
    `schedule_columns`, and a row for each skip if it `lists_skips`. `rounding` is as in `Ticks`.
    """

    kind: str
    figures: tuple[str, ...] = ()
    schedule_columns: tuple[str, ...]
    lists_skips = True
    # Whether `auto` also looks for less changeover time, and for jobs that are open less long.
    is_tidied = False
    jobs: int
    machines: int
    job_names: Names
    machine_names: Names
    scale: Scale
    rounding: int
    _default_objective = Makespan.name
    # Set by a reader that left out columns which count only where an objective is chosen. It reads
    # them only then, since they may be faulty or need another scale.
    read_in_full: Callable[[], Problem] | None = None

    def for_objective(self, objective: str | None) -> Problem:
        """The problem to solve, and to report on, for that objective or for the default one."""
        return self if objective is None or self.read_in_full is None else self._in_full

    @cached_property
    def _in_full(self) -> Problem:
        assert self.read_in_full
        problem = self.read_in_full()
        kept = [note for note in self.notes if "unless --objective" not in note]
        problem.notes = list(dict.fromkeys(kept + problem.notes))
        return problem

    def objective(self, name: str | None = None, permutation: bool = False) -> Objective:
        """The objective of that name, or the default one. Its `shop` is the view to work on."""
        wanted = self._default_objective if name is None else name
        kind = OBJECTIVES[one_of("the objective", wanted, tuple(OBJECTIVES))]
        problem = self.for_objective(name)
        return kind(problem._view(permutation, chosen=name is not None), problem.scale)

    def view(self) -> ShopView:
        """The shop with every column that this problem holds."""
        return self._view(permutation=False, chosen=True)

    @abstractmethod
    def _view(self, permutation: bool, chosen: bool) -> ShopView:
        """Some columns count only where an objective was `chosen`."""
