"""The time-boxed searches that workers run. Each gives an order, if it has one, and a bound."""

from __future__ import annotations

from typing import NamedTuple, Union

from ...engine.serve import Task
from ...model.budget import Budget
from .beam_pass import beam_pass
from .exact import OrderAndBound, exact_search
from .guide import GuideSettings
from .local_search import LocalMethod, improve
from .sequencing import Sequencing

# An attempt that cannot keep to its seconds is cut short this far past them.
OVERRUN = 0.3


class SequenceTerms(NamedTuple):
    """What all attempts of one round start from. `value` and `bound` are the best known."""

    problem: Sequencing
    order: list[int]
    value: int
    bound: int
    vectorized: bool
    memory: int


class BeamAttempt(NamedTuple):
    seconds: float
    settings: GuideSettings

    def run(self, terms: SequenceTerms, budget: Budget) -> OrderAndBound:
        problem, order = terms.problem, terms.order
        return OrderAndBound(
            beam_pass(problem, order, self.settings, terms.vectorized, budget, terms.memory), 0
        )


class LocalAttempt(NamedTuple):
    seconds: float
    method: LocalMethod
    stretch: range
    seed: int

    def run(self, terms: SequenceTerms, budget: Budget) -> OrderAndBound:
        _, method, stretch, seed = self
        order = improve(terms.problem, terms.order, method, stretch, seed, budget, terms.bound)
        return OrderAndBound(order, 0)


class ExactAttempt(NamedTuple):
    seconds: float

    def run(self, terms: SequenceTerms, budget: Budget) -> OrderAndBound:
        return exact_search(terms.problem, terms.value, terms.bound, budget, terms.memory)


SequenceAttempt = Union[BeamAttempt, LocalAttempt, ExactAttempt]


def make_attempt(task: Task, attempt: SequenceAttempt, terms: SequenceTerms) -> OrderAndBound:
    """The worker's side."""
    overrun = 0 if isinstance(attempt, ExactAttempt) else OVERRUN
    return attempt.run(terms, task.budget.share(attempt.seconds, overrun))
