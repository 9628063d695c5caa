"""The fields of a result, its stages and its progress, in the user's own units."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from .notes import HasNotes
from .schedule import Schedule
from .units import Number

# What only some results speak of. The others hold None, and leave the key out.
FIGURES = (
    "within_eps",
    "best_common_order",
    "operations",
    "late_jobs",
    "total_tardiness",
    "changeover_time",
)


@dataclass(frozen=True)
class Stage:
    """One algorithm's part in a run: the best value it reached, and the time it took."""

    name: str
    value: Number
    seconds: float


@dataclass(frozen=True)
class Progress:
    """The state of a run at one moment. `value` and `gap` are None before the first schedule."""

    stage: str
    value: Number | None
    lower_bound: Number
    gap: float | None
    seconds: float


@dataclass(frozen=True, repr=False)
class Solution(HasNotes):
    """The data of a `Result`, which is all that writers and reports need of it."""

    problem: str
    jobs: int
    machines: int
    algorithm: str
    objective: str
    makespan: Number
    max_lateness: Number | None
    lower_bound: Number
    gap: float | None
    status: str
    within_eps: bool | None
    best_common_order: bool | None
    stopped_by: str
    seconds: float
    backend: str
    processes: int
    seed: int
    stages: list[Stage]
    schedule: Schedule
    notes: list[str] = field(default_factory=list)
    history: list[Progress] = field(default_factory=list)
    operations: int | None = None
    late_jobs: int | None = None
    total_tardiness: Number | None = None
    # What `value` gives. A result that is built by hand may leave it out.
    objective_value: Number | None = None
    changeover_time: Number | None = None

    @property
    def value(self) -> Number:
        """The objective's value."""
        if self.objective_value is not None:
            return self.objective_value
        return self.makespan if self.max_lateness is None else self.max_lateness

    def to_dict(self) -> dict[str, Any]:
        """The keys and values of ``--json``."""
        absent = (key for key in FIGURES if getattr(self, key) is None)
        left_out = ("schedule", "notes", "history", "objective_value", *absent)
        fields = {key: value for key, value in vars(self).items() if key not in left_out}
        fields["value"] = self.value
        fields["seconds"] = round(self.seconds, 4)
        fields["stages"] = [
            {**vars(stage), "seconds": round(stage.seconds, 4)} for stage in self.stages
        ]
        fields["warnings"] = list(map(str, self.warnings))
        return fields

    def __repr__(self) -> str:
        return (
            f"Result({self.objective}={self.value}, lower_bound={self.lower_bound}, {self.status})"
        )
