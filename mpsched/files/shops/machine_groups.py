"""A shop's machines and their groups, and what a cell that names some of them means."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence

from ...model.columns import Digits, as_list
from ...model.errors import quoted
from ..layouts.common_route import by_number, twins
from ..layouts.other_shops import choices_in, steps_in
from ..tables.cells import is_missing
from ..tables.table import Table
from ..values.vocabulary import ALLOWED, MACHINE, word_set
from .known_names import KnownNames, first_rows, misspelled, name_key
from .limits import require_machines
from .machine_schemas import COUNT, GROUP

CHECKED_MACHINES = 200
EVERY = word_set("* all any every alle tous toutes todos todas tutti все")

Members = tuple[int, ...]


class MachineGroups:
    """`names` are the machines. They come from `table`, or else from `operations`.

    Where the operations name none, there are `count` like machines, or one.
    """

    def __init__(self, table: Table | None, operations: Table, count: int | None) -> None:
        self.names: list[str] = []
        self._members: dict[str, Members] = {}
        named = MACHINE in operations or ALLOWED in operations
        if count is not None and (named or table):
            cause = (
                "--machines is for jobs that name no machine, in a shop without a machines table"
            )
            raise operations.grid.error(None, cause)
        if table:
            self._read(table)
        elif named:
            names = _named_in(operations)
            with operations.grid.named_in_errors():
                require_machines(len(names))
            self._add(by_number(names))
        else:
            require_machines(count or 1)
            self._add(map(str, range(1, (count or 1) + 1)))
        home = "the machines table" if table else "the operations"
        self.known = KnownNames("machine", self._members, home)
        self.every = tuple(range(len(self.names)))
        if table and not named:
            operations.grid.note("no machine is named, so any machine may run any job")

    def by_row(self, table: Table, field: str = MACHINE) -> list[Members]:
        """The machines that each cell of a column names. A blank one names none."""
        for cells in () if MACHINE in table or ALLOWED in table else table.spare:
            names = set(cells.sample) - {""}
            if cells.is_text and names <= self._members.keys():
                raise table.error(0, f"{cells.label} names machines; call it 'machine'")
        texts = table.labels(field)
        found = {text: self.members(text, table, row) for text, row in first_rows(texts).items()}
        return [found[text] for text in texts]

    def members(self, text: str, table: Table, row: int) -> Members:
        """The machines of a name, a group, or a list of them."""
        if (name := self.known.find(text, table, row)) is not None:
            return self._members[name]
        if is_missing(text) and not text.startswith("#"):
            return ()
        if text.lower() in EVERY:
            return self.every
        parts = steps_in(text)
        names = [self.known.find(part, table, row) for part in parts]
        if not any(names):
            raise self.known.unknown(text, table, row)
        if None in names:
            raise self.known.unknown(parts[names.index(None)], table, row)
        return tuple(dict.fromkeys(at for name in names if name for at in self._members[name]))

    def knows(self, text: str) -> bool:
        return name_key(text) in map(name_key, self._members)

    def _add(self, names: Iterable[str]) -> Members:
        names = list(names)
        for name in names:
            if name not in self._members:
                self._members[name] = (len(self.names),)
                self.names.append(name)
        require_machines(len(self.names))
        return tuple(self._members[name][0] for name in names)

    def _read(self, table: Table) -> None:
        if MACHINE not in table and not (GROUP in table and COUNT in table):
            raise table.grid.error(None, "the machines table needs a column named machine")
        names = table.labels(MACHINE if MACHINE in table else GROUP, required=True)
        groups, counts = table.labels(GROUP), _counts(table)
        rows, labels = first_rows(names), set(groups)
        joined: dict[str, list[int]] = {}
        for row, (name, group, count) in enumerate(zip(names, groups, counts)):
            if COUNT in table and rows[name] < row:
                raise table.error(row, f"the machine {quoted(name)} is repeated")
            own = [f"{name} {number}" for number in range(1, count + 1)]
            if count == 1:
                own = choices_in(name, ())
            elif taken := rows.keys() & own:
                cause = f"the count would make a second machine {quoted(min(taken))}"
                raise table.error(row, cause)
            members = self._add(own)
            for label in [*choices_in(group, labels), *[name] * (count != 1)]:
                joined.setdefault(label, []).extend(members)
        joined.pop("", None)
        # A typo here would take a machine out of its group.
        for twin, label in twins(dict.fromkeys(groups)):
            cause = f"the groups {quoted(twin)} and {quoted(label)} are nearly the same"
            raise table.error(groups.index(label), f"{cause}; if they are one, spell them alike")
        for label, machines in joined.items():
            if label in self._members and self._members[label][0] not in machines:
                cause = f"{quoted(label)} is both a group and a machine outside it; rename one"
                raise table.error(rows.get(label, 0), cause)
            if label in self._members and len(set(machines)) > 1:
                table.grid.warn(
                    f"{quoted(label)} is taken as the group, not as its machine; rename one of them"
                )
            self._members[label] = tuple(dict.fromkeys(machines))


def machines_of(table: Table, groups: MachineGroups) -> list[Members]:
    """The machines that may run each row."""
    if MACHINE not in table and ALLOWED not in table:
        return [groups.every] * len(table.lines)
    named = groups.by_row(table)
    if ALLOWED in table:
        pairs = zip(named, groups.by_row(table, ALLOWED))
        named = [tuple(dict.fromkeys(own + more)) for own, more in pairs]
    return named


def check_machine_names(
    table: Table, names: list[str], owners: Sequence[str], machines: list[Members]
) -> None:
    """For machines that only the operations define. One job that visits both keeps twins apart."""

    def visitors(machine: int) -> dict[str, int]:
        return {owners[row]: row for row, own in enumerate(machines) if machine in own}

    for twin, name in twins(names):
        if visitors(names.index(twin)).keys().isdisjoint(own := visitors(names.index(name))):
            cause = f"the machines {quoted(twin)} and {quoted(name)} each have part of the work"
            raise table.error(min(own.values()), f"{cause}; if they are one, spell them alike")
    doubted: set[str] = set()
    uses = Counter(machine for own in machines for machine in own)
    for machine in [machine for machine in uses if uses[machine] == 1][:CHECKED_MACHINES]:
        name = names[machine]
        others = (each for each in names[:CHECKED_MACHINES] if each != name)
        if (near := misspelled(name, others)) and near not in doubted:
            doubted.add(name)
            [row] = visitors(machine).values()
            table.grid.warn(
                f"only line {table.lines[row]} has machine {quoted(name)}, "
                f"which is taken as another than {quoted(near)}; "
                "spell them alike if they are one, or else list both in a machines table"
            )


def _counts(table: Table) -> list[int]:
    digits = table.amounts(COUNT) if COUNT in table else Digits([1] * len(table.lines))
    counts = as_list(digits.values)
    for row, count in enumerate(counts):
        if count % 10**digits.places or not count:
            raise table.error(row, "a count of machines must be a whole number, 1 or more")
    with table.grid.named_in_errors():
        require_machines(sum(counts) if COUNT in table else len(set(table.labels(MACHINE))))
    return counts


def _named_in(operations: Table) -> list[str]:
    plain = dict.fromkeys(operations.labels(MACHINE))
    names = dict.fromkeys(name for text in plain for name in choices_in(text, plain))
    for text in dict.fromkeys(operations.labels(ALLOWED)):
        names.update(dict.fromkeys([text] if text in names else steps_in(text)))
    return [name for name in names if not is_missing(name) and name.lower() not in EVERY]
