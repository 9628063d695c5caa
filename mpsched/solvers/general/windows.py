"""Improves a large plan one window of time after another, so that a trial's cost does not grow.

Each worker gets a stretch of the plan as a shop of its own, and anneals its windows from the last
to the first. The work before a window is fixed, and the work after it is never held up.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import accumulate
from random import Random

from ...model.budget import Budget
from ...model.features import PLACED, allows
from ...model.graph import NONE, ShopGraph
from ...model.plan import Plan
from ...plans.parts import ShopPart
from ...plans.placer import MachineStates, Placer, earliest_plan
from ..rounds import Pacing, Turn, rounds, take_turns
from ..run import Run
from .annealing import anneal
from .later_work import LaterWork
from .penalty import Penalty, penalty_for

# From these sizes on, a plan that is only polished, and any other, goes by windows.
POLISHED_WINDOW_STEPS, WINDOW_STEPS = 400, 1000
# A window has so many steps for each machine, within these limits.
STEPS_PER_MACHINE, FEWEST_STEPS, MOST_STEPS = 10, 100, 300
# For each of its steps: the time that a window gets if there is enough, and the least worth giving.
AMPLE_SECONDS, LEAST_SECONDS = 1e-3, 1e-4
# For each step of the plan: cutting it up, and putting it together again.
CUTTING_SECONDS, JOINING_SECONDS = 8e-6, 1.2e-5
# The temperature at the start and the end of a run, and what is left of it at a window's end.
HOT, COLD, COOLING = 0.15, 0.04, 0.4
FEWEST_ROUNDS, LEADING_SHARE = 6, 0.5
# From so many steps on, it takes too long to work out what one stretch could gain for the next.
HELD_STEPS = 20_000


def improve_in_windows(graph: ShopGraph, plan: Plan, run: Run) -> None:
    """Go on from that plan until the budget is over."""
    generator, horizon, began = Random(run.options.seed), run.horizon(), run.budget.spent()
    seconds = max(horizon / FEWEST_ROUNDS, 3 * round_overhead(graph.size))
    pacing = Pacing(seconds, 1, seconds, 1.7, 0.02, 1.5 * round_overhead(graph.size))
    with run.search.stage("windows"):
        for seconds, _ in rounds(run, pacing):
            heat = HOT * (COLD / HOT) ** ((run.budget.spent() - began + seconds / 2) / horizon % 1)
            penalty, before = penalty_for(graph, run.search.value), graph.score(plan.end)
            for found in window_round(
                graph, plan, penalty, heat, generator, run.within(seconds, 1)
            ):
                if run.search.offer(found) <= before:
                    plan = found
                if plan is found or run.budget.remaining() < round_overhead(graph.size):
                    break


def round_overhead(steps: int) -> float:
    return steps * (CUTTING_SECONDS + JOINING_SECONDS) + 0.01


@allows(PLACED)
def window_round(
    graph: ShopGraph, plan: Plan, penalty: Penalty, heat: float, generator: Random, run: Run
) -> Iterator[Plan]:
    """The plan with a stretch improved by each worker, and then with each stretch alone.

    Two stretches that change at once can spoil the changeover between them.
    """
    workers = run.side_by_side(run.budget.remaining())
    began = run.budget.spent()
    shares = list(accumulate(generator.uniform(0.7, 1.3) for _ in range(workers)))
    cuts = sorted({0, *[round(graph.size * share / shares[-1]) for share in shares]})
    plan = _copied(plan)
    states = _states_at(graph, plan, cuts)
    later, parts, tasks = LaterWork(graph, penalty), [], []
    for first, stop, before in reversed(list(zip(cuts, cuts[1:], states))):
        steps = plan.order[first:stop]
        parts.append((first, part := ShopPart(graph, steps, plan.end, before)))
        own = part.graph, part.share_of(plan, steps), later.penalty(part, 1)
        tasks.append((*own, heat, generator.getrandbits(32)))
        # This stretch changes at the same time, so the one before cannot count on its slack.
        if first and graph.size < HELD_STEPS:
            later.add(plan, steps, with_slack=False)
        elif first:
            later.hold(plan, steps)
    run.budget.spend(graph.size * CUTTING_SECONDS)
    # Handing in and joining take a few times as long as cutting did, on any machine.
    joining = max(graph.size * JOINING_SECONDS, 3.5 * (run.budget.spent() - began))
    seconds, spent = run.budget.remaining() - joining, run.budget.work
    found = list(take_turns(run, [Turn(_sweeps, task, seconds) for task in tasks]))
    # A stretch with nothing to gain must not keep a counted run going for ever.
    run.budget.spend(max(0, seconds - (run.budget.work - spent)))
    for chosen in [found, *([each] for each in found if found[1:])]:
        joined = Plan(*(column[:] for column in plan))
        for index, better in chosen:
            parts[index][1].write_into(joined, parts[index][0], better)
        run.budget.spend(graph.size * JOINING_SECONDS)
        yield earliest_plan(graph, joined.order, joined.machine)


def _copied(plan: Plan) -> Plan:
    """In the order of its starts."""
    return Plan(sorted(plan.order, key=plan.start.__getitem__), *(each[:] for each in plan[1:]))


def _states_at(graph: ShopGraph, plan: Plan, cuts: Sequence[int]) -> list[MachineStates]:
    """Those of the machines before each of these places in the plan's order."""
    states = [Placer(graph).states()]
    for first, stop in zip(cuts, cuts[1:-1]):
        free, set_for = states[-1].free[:], states[-1].set_for[:]
        for machine, step in {plan.machine[at]: at for at in plan.order[first:stop]}.items():
            free[machine], set_for[machine] = plan.end[step], graph.family[graph.job[step]]
        states.append(states[-1]._replace(free=free, set_for=set_for))
    return states


def _sweeps(
    graph: ShopGraph, plan: Plan, penalty: Penalty, heat: float, seed: int, budget: Budget
) -> Plan:
    """The worker's side. Each sweep cuts anew. The last one leaves the times to be placed."""
    generator, seconds = Random(seed), graph.size * CUTTING_SECONDS
    while _sweep(graph, plan := _copied(plan), penalty, heat, generator, budget):
        budget.spend(seconds)
        if budget.is_over() or budget.remaining() < 3 * seconds + 0.005:
            break
        plan = earliest_plan(graph, plan.order, plan.machine)
    return plan


def _sweep(
    graph: ShopGraph, plan: Plan, penalty: Penalty, heat: float, generator: Random, budget: Budget
) -> bool:
    """Changes the plan in place. Says whether any window had something to gain."""
    size = max(FEWEST_STEPS, min(MOST_STEPS, STEPS_PER_MACHINE * graph.machines))
    first = int(size * generator.uniform(0.4, 1.4))
    cuts = [0, *range(first, graph.size - size // 3, size), graph.size]
    states = _states_at(graph, plan, cuts)
    windows = [plan.order[first:stop] for first, stop in zip(cuts, cuts[1:])]
    costly = set(penalty.costly([*plan.end, 0], [NONE] * graph.machines))
    all_count = bool(penalty.changeover_rate) or any(each[3].gain for each in penalty.machines)
    # Each window's number of those up to it that are known to have something to gain.
    known = [0, *accumulate(all_count or not costly.isdisjoint(steps) for steps in windows)]
    sweeps = max(1, round(budget.remaining() / (size * AMPLE_SECONDS * max(1, known[-1]))))
    own, later = budget.share(budget.remaining() / sweeps), LaterWork(graph, penalty)
    for index in reversed(range(len(windows))):
        steps, matters = windows[index], later.matters(plan, windows[index])
        if budget.is_over() or not (matters or known[index]):
            break
        seconds = own.remaining() / (1 + known[index]) - size * CUTTING_SECONDS
        # With too little time for all windows, those that get some are drawn.
        if matters and generator.random() * size * LEAST_SECONDS < seconds:
            part = ShopPart(graph, steps, plan.end, states[index])
            # One that only leads up to the costly steps was not counted, and gains less.
            seconds *= 1 if known[index] < known[index + 1] else LEADING_SHARE
            share, heats = budget.share(max(seconds, size * LEAST_SECONDS)), (heat, heat * COOLING)
            start = part.share_of(plan, steps)
            found = anneal(part.graph, start, later.penalty(part), heats, generator, share)
            part.write_into(plan, cuts[index], found)
        is_needed = matters or known[index] > known[max(0, index - 2)]
        (later.add if is_needed else later.hold)(plan, plan.order[cuts[index] : cuts[index + 1]])
    return known[-1] > 0
