"""Numbers as people write them: either decimal mark, grouped thousands and exponents."""

from __future__ import annotations

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from ...model.columns import Digits

OTHER_MARK = {".": ",", ",": "."}
_SPACERS = " '\u2019\u00a0\u202f\u2009"


def _spelling(mark: str) -> re.Pattern[str]:
    group = f"[{OTHER_MARK[mark]}{_SPACERS}]"
    western = rf"[1-9]\d{{0,2}}(?P<group>{group})\d{{3}}(?:(?P=group)\d{{3}})*"
    indian = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if mark == "." else ""
    fraction = r"\.\d*" if mark == "." else r",\d+"
    figures = rf"(?:\d+|{western}{indian})(?:{fraction})?|[{mark}]\d+"
    return re.compile(rf"[-+\u2212]?(?:{figures})(?:[eE][-+]?\d{{1,4}})?")


_SPELLINGS = {mark: _spelling(mark) for mark in OTHER_MARK}
_TO_PYTHON = {
    mark: str.maketrans(mark + "\u2212", ".-", other + _SPACERS)
    for mark, other in OTHER_MARK.items()
}
_SWAPPABLE = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_PLAIN_CHARACTERS = re.compile(r"[-0-9.,\n]*")
_STRAY_MINUS = re.compile(r"-(?:(?<!\n-)|(?![0-9]))")
_LONGEST_PLAIN = 40


class PlainNumbers(NamedTuple):
    """Cells of nothing but a minus, digits and at most one `mark` each ("" if there is none).

    `verbatim` says that they are integers which print back as they were written.
    """

    digits: Digits
    mark: str
    verbatim: bool


def parse_number(text: str, decimal_mark: str = ".") -> Decimal | None:
    """The exact value, or None. `decimal_mark` settles only such cells as 1,234 and 1.234."""
    for mark in (decimal_mark, OTHER_MARK[decimal_mark]):
        if _SPELLINGS[mark].fullmatch(text):
            return Decimal(text.translate(_TO_PYTHON[mark]))
    return None


def is_number(text: str) -> bool:
    """Whether the cell is a number under either decimal mark."""
    return text.isdecimal() or any(form.fullmatch(text) for form in _SPELLINGS.values())


def is_swappable(text: str) -> bool:
    """Whether the cell's one mark could be a decimal mark or a thousands separator."""
    return bool(_SWAPPABLE.fullmatch(text))


def proven_mark(text: str) -> str | None:
    """The decimal mark, where the cell is a number under only one of the two."""
    fitting = [mark for mark, form in _SPELLINGS.items() if form.fullmatch(text)]
    return fitting[0] if len(fitting) == 1 else None


def plain_numbers(texts: Sequence[str]) -> PlainNumbers | None:
    """A whole column at once, or None if a cell needs a closer look."""
    joined = "\n".join(texts)
    if not _PLAIN_CHARACTERS.fullmatch(joined) or joined.count("\n") != len(texts) - 1:
        return None
    signed = "-" in joined
    if signed and _STRAY_MINUS.search("\n" + joined):
        return None
    marks = [mark for mark in OTHER_MARK if mark in joined]
    if not all(texts) or len(marks) > 1 or max(map(len, texts)) > _LONGEST_PLAIN:
        return None
    if not marks:
        verbatim = not signed and not re.search(r"\n0[0-9]", "\n" + joined)
        return PlainNumbers(Digits(list(map(int, texts))), "", verbatim)
    mark = marks[0]
    if re.search(rf"[{mark}][0-9]*[{mark}]|[{mark}]\n|\n[{mark}]", f"\n{joined}\n"):
        return None
    pairs = [text.partition(mark) for text in texts]
    places = max(len(fraction) for _, _, fraction in pairs)
    values = [int(whole + fraction.ljust(places, "0")) for whole, _, fraction in pairs]
    return PlainNumbers(Digits(values, places), mark, False)
