"""The labels of a pandas frame, which is recognised without importing pandas."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from typing_extensions import TypeGuard


def is_frame(data: object) -> TypeGuard[Any]:
    return all(hasattr(data, name) for name in ("reset_index", "columns", "index"))


def is_default(axis: Any) -> bool:
    """Whether an index or a row of headings is just the 0, 1, 2, ... that pandas gives."""
    is_numbered = axis.dtype.kind in "iu" and not any(axis.names)
    return is_numbered and all(place == label for place, label in enumerate(axis))


def labels_of(axis: Any) -> list[str]:
    """One text for each label. Of several levels, one that is the same throughout says nothing."""
    if axis.nlevels == 1:
        return list(map(str, axis))
    varying = [level for level in range(axis.nlevels) if len({own[level] for own in axis}) > 1]
    return [" ".join(str(own[level]) for level in varying or [-1]).strip() for own in axis]


def names_on(axis: Any) -> list[str] | None:
    """The labels as the names of jobs or machines, if they can serve."""
    labels = [] if is_default(axis) else labels_of(axis)
    return labels if labels and len(set(labels)) == len(labels) else None


def is_shuffled(column: Any, frame: Any) -> bool:
    """Whether a pandas column has the labels of a frame's rows, but in another order."""
    if not hasattr(column, "reset_index") or column.index.equals(frame.index):
        return False
    return set(column.index) == set(frame.index)
