"""What a problem may have beyond the simplest case, and which methods allow what.

Every bound, proof, search and fast path names one of the lists below. A new feature is in none of
them, so it cannot reach a method until someone has decided that the method still holds.
"""

from __future__ import annotations

from enum import Enum
from functools import wraps
from typing import Callable, Protocol, TypeVar, cast

from .errors import MpschedError


class Feature(Enum):
    """Each value completes "this shop has …". A shop with none is jobs on one machine."""

    TWO_MACHINES = "more than one machine"
    MANY_MACHINES = "more than two machines"
    ROUTES = "jobs with different routes"
    ALTERNATIVES = "steps with a choice of machines"
    SKIPS = "jobs that skip a machine"
    COMMON_ORDER = "one job order for all machines"
    RELEASES = "release dates"
    TAILS = "delivery times or due dates"
    UNDATED_JOBS = "jobs without a due date"
    SUM_OBJECTIVE = "an objective that adds up over the jobs"
    CHANGEOVERS = "changeovers"
    CALENDARS = "shifts or downtime"
    LAGS = "lags after steps"
    LINKS = "steps that wait for others than the one before"
    UNDER_WAY = "work that is already fixed"


Features = frozenset[Feature]
_F = Feature
_MACHINES = frozenset({_F.TWO_MACHINES, _F.MANY_MACHINES, _F.SKIPS})
_ROUTES = _MACHINES | {_F.ROUTES, _F.ALTERNATIVES}
_DATES = frozenset({_F.RELEASES, _F.TAILS, _F.UNDATED_JOBS})
_HOURS = frozenset({_F.CHANGEOVERS, _F.CALENDARS})

# The thesis's two problems.
ONE_MACHINE = frozenset({_F.COMMON_ORDER, _F.RELEASES, _F.TAILS})
FLOW_SHOP = _MACHINES | {_F.COMMON_ORDER}
TWO_MACHINE_FLOW_SHOP = FLOW_SHOP - {_F.MANY_MACHINES}
# Every job queues at every machine, so what bounds such schedules bounds the shop's.
QUEUEING_FLOW_SHOP = FLOW_SHOP - {_F.SKIPS}
# One pass over each machine in turn times a schedule.
SCANNED = FLOW_SHOP | _DATES | {_F.SUM_OBJECTIVE}
# A line of machines, for the searches over one order of the jobs.
JOB_ORDER = SCANNED | _HOURS
# In a job order, no job ends sooner for having more jobs before it.
LATER_IS_NO_SOONER = SCANNED | {_F.CALENDARS}
# In a job order, a delay to the machines delays no job by more than that.
DELAYS_DO_NOT_GROW = SCANNED | {_F.CHANGEOVERS}
# The score of a job order is a longest path, so heads and tails price an insertion.
ORDER_PATHS = DELAYS_DO_NOT_GROW - {_F.SUM_OBJECTIVE}
# One machine runs the jobs without a pause, so a job's end is the sum of the times up to it.
BACK_TO_BACK = frozenset({_F.COMMON_ORDER, _F.SKIPS, _F.TAILS, _F.UNDATED_JOBS, _F.SUM_OBJECTIVE})
# The same, counted in the machine's open time.
BACK_TO_BACK_WHILE_OPEN = BACK_TO_BACK | {_F.CALENDARS}
# Where all jobs have the same route, release and tail, the first two machines can share an order.
SHARED_END_ORDERS = _MACHINES | _DATES | {_F.ROUTES}
# The score is the longest path through a graph whose lengths no order changes.
LONGEST_PATH = _ROUTES | _DATES
# What the placer keeps. Any method that times its plans with the placer alone is right for these.
PLACED = LONGEST_PATH | _HOURS | {_F.SUM_OBJECTIVE, _F.LAGS, _F.LINKS, _F.UNDER_WAY}
# Some best plan has each step as early as its machine's order allows, so trying all orders proves.
EARLY_IS_BEST = LONGEST_PATH | _HOURS | {_F.SUM_OBJECTIVE, _F.LAGS, _F.LINKS}
# And in it, no machine idles for so long that another step would fit (Giffler and Thompson).
ACTIVE_IS_BEST = LONGEST_PATH | {_F.SUM_OBJECTIVE, _F.CALENDARS, _F.LAGS, _F.LINKS}
# Each job is a chain of steps that take the same time whenever and after whatever they run.
FIXED_TIMES = _MACHINES | _DATES | {_F.ROUTES, _F.SUM_OBJECTIVE, _F.LAGS}
# For bounds and heuristics that take each job as a chain, and may leave out what only delays it.
CHAINS = LONGEST_PATH | _HOURS | {_F.SUM_OBJECTIVE, _F.LAGS}
# The same, for those that hold only where one job sets the score.
WORST_JOB_BOUNDS = CHAINS - {_F.SUM_OBJECTIVE}


class HasFeatures(Protocol):
    """A shop, an objective, or a solver's own form of either."""

    @property
    def features(self) -> Features: ...


Guarded = TypeVar("Guarded", bound=Callable[..., object])


def allows(listed: Features) -> Callable[[Guarded], Guarded]:
    """Marks a function whose first argument may have only these features. Any other is an error."""

    def mark(method: Guarded) -> Guarded:
        @wraps(method)
        def guarded(subject: HasFeatures, *arguments: object, **keywords: object) -> object:
            if not subject.features <= listed:
                unlisted = ", ".join(sorted(each.value for each in subject.features - listed))
                raise MpschedError(f"internal error: {method.__name__} does not allow {unlisted}")
            return method(subject, *arguments, **keywords)

        vars(guarded)["allows"] = listed
        return cast(Guarded, guarded)

    return mark


def serves(method: Callable[..., object], subject: HasFeatures) -> bool:
    """Whether a function that is marked with `allows` may be called for this subject."""
    return subject.features <= vars(method)["allows"]
