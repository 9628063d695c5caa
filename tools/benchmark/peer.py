"""The same shop as a PyJobShop model, solved by CP-SAT."""

from __future__ import annotations

import math
from collections import defaultdict

from mpsched.model.columns import as_list
from mpsched.model.objectives import Objective
from mpsched.model.shop import NO_FAMILY
from mpsched.model.units import Number

WEIGHTS = {
    "makespan": "weight_makespan",
    "total_tardiness": "weight_total_tardiness",
    "total_completion": "weight_total_flow_time",
    "late_jobs": "weight_tardy_jobs",
}
# A common order takes a variable for each pair of jobs on each machine, so past this many the
# model alone takes a minute or fills the memory.
MAX_PAIRS = 3 * 10**5


def can_model(objective: Objective) -> bool:
    """PyJobShop's changeovers run in closed time too, and its flow time counts from the release."""
    shop = objective.shop
    if any(machine.calendar for machine in shop.machines) or shop.delivery is not None:
        return False
    if any(before == NO_FAMILY for machine in shop.machines for before, _ in machine.changeovers):
        return False
    if shop.common_order and shop.jobs**2 * len(shop.machines) > MAX_PAIRS:
        return False
    released = shop.release is not None and any(as_list(shop.release))
    return objective.name in WEIGHTS and not (objective.name == "total_completion" and released)


def pyjobshop_value(objective: Objective, seconds: float) -> Number | None:
    """Its value on two workers, or None if it has no schedule. Building the model is not timed."""
    if not can_model(objective):
        return None
    from pyjobshop import Model

    shop, model = objective.shop, Model()
    jobs = [
        model.add_job(
            weight=1 if shop.weight is None else int(shop.weight[job]),
            release_date=0 if shop.release is None else int(shop.release[job]),
            due_date=None if shop.due is None else int(shop.due[job]),
        )
        for job in range(shop.jobs)
    ]
    tasks: list[dict[int, object]] = [{} for _ in jobs]
    machines = [model.add_machine() for _ in shop.machines]
    for machine, workload in zip(machines, shop.machines):
        of_family = defaultdict(list)
        for job, step, time in zip(workload.job, workload.step, as_list(workload.time)):
            if time or shop.zeros_wait:
                if step not in tasks[job]:
                    tasks[job][step] = model.add_task(job=jobs[job])
                model.add_mode(tasks[job][step], machine, time)
                of_family[0 if shop.family is None else shop.family[job]].append(tasks[job][step])
        for (before, after), time in workload.changeovers.items():
            for one in of_family[before]:
                for other in of_family[after]:
                    model.add_setup_time(machine, one, other, time)
    for steps in tasks:
        route = [steps[step] for step in sorted(steps)]
        for earlier, later in zip(route, route[1:]):
            model.add_end_before_start(earlier, later)
    for one, other in zip(machines, machines[1:]) if shop.common_order else ():
        model.add_same_sequence(one, other)
    model.set_objective(**{WEIGHTS[objective.name]: 1})
    score = model.solve(time_limit=seconds, display=False, num_workers=2).objective
    return objective.number(round(score)) if math.isfinite(score) else None
