"""Judges a schedule from anywhere. It shares no code with the solvers, so it can catch them out.

listing -> matching (which operation) -> placing (from when to when) -> rules -> scoring -> verdict
"""

from __future__ import annotations

from ..model.columns import MAX_HORIZON, largest, smallest, total
from ..model.listing import Listing
from ..model.matching import Matching
from ..model.objectives import OBJECTIVES, Objective
from ..model.problems import Problem
from ..model.shop import ShopView
from ..model.units import Number, Scale
from ..model.vectors import numpy_pays
from .placing import finer, place
from .rules import RuleCheck
from .scoring import CheckScorer
from .verdict import Verdict

__all__ = ["Verdict", "check_schedule"]


def check_schedule(problem: Problem, listing: Listing, objective: Objective) -> Verdict:
    """The verdict for the shop of `objective`. Entries without times run as early as they can."""
    shop = finer(objective.shop, listing.fineness)
    scale = Scale(problem.scale.per_unit * listing.fineness, problem.scale.clock)
    in_numpy = numpy_pays(max(shop.rows, len(listing.job))) and _fits_64_bits(shop, listing)
    matching = Matching(listing, problem, shop, in_numpy)
    rules = RuleCheck(problem, shop, scale, listing, matching.violations)
    ends = rules.apply(place(shop, listing, matching.machines, in_numpy))
    violations, feasible = matching.violations, not matching.violations.count
    del matching

    scorer, units = CheckScorer(shop, in_numpy), type(objective)(shop, scale)
    score = scorer.score(objective.name, ends) if feasible else None

    def value_of(name: str) -> Number | None:
        if not feasible or (OBJECTIVES[name].needs_due_dates and shop.due is None):
            return None
        return OBJECTIVES[name](shop, scale).number(scorer.score(name, ends))

    figures = problem.figures
    counts_late_jobs = feasible and shop.due is not None and "late_jobs" in figures
    bound = units.unrounded(
        scorer.bound(objective.name, score), problem.rounding * listing.fineness
    )
    # The value of a schedule on rounded times is not exact, so it proves nothing.
    optimal = score is not None and score <= bound and not problem.rounding
    return Verdict(
        problem=problem.kind,
        jobs=problem.jobs,
        machines=problem.machines,
        feasible=feasible,
        objective=objective.name,
        value=None if score is None else units.number(score),
        makespan=value_of("makespan"),
        max_lateness=value_of("max_lateness"),
        lower_bound=units.number(bound),
        gap=None if score is None else units.gap(max(score, bound), bound),
        status="optimal" if optimal else "feasible" if feasible else "infeasible",
        violation_count=violations.count,
        violations=violations.texts,
        operations=shop.working_operations if "operations" in figures else None,
        late_jobs=scorer.late_count(ends) if counts_late_jobs else None,
        total_tardiness=value_of("total_tardiness") if "total_tardiness" in figures else None,
        shop_keys=_shop_keys(figures, shop),
    )


def _shop_keys(figures: tuple[str, ...], shop: ShopView) -> list[str]:
    dated = ("late_jobs", "total_tardiness") if shop.due is not None else ()
    return [key for key in ("operations", *dated) if key in figures]


def _fits_64_bits(shop: ShopView, listing: Listing) -> bool:
    """The instance fits as it was read, but finer or far-off times may not."""
    columns = [column for column in listing.times if len(column)]
    work = 0
    if listing.fineness > 1:
        columns += [each for each in (shop.release, shop.delivery, shop.due) if each is not None]
        work = sum(total(machine.time) for machine in shop.machines)
    reach = max((max(largest(column), -smallest(column)) for column in columns), default=0)
    return work + reach <= 2 * MAX_HORIZON
