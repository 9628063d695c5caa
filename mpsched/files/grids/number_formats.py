"""What a workbook's number format shows beside a number: a unit of time, or a sign such as €."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

from ..values.clock import parse_unit
from ..values.meanings import is_per_piece

# "_x" is a gap as wide as x, and "*x" fills the cell with x. Neither says anything of the number.
_TOKEN = re.compile(
    r'"(?P<quoted>[^"]*)"|\\(?P<escaped>.)|[_*].|\[\$(?P<currency>[^\]-]*)[^\]]*\]|\[[^\]]*\]'
    r"|(?P<figures>general|[0#?][0#?.,]*(?:e[-+][0#]+)?)|(?P<plain>.)",
    re.IGNORECASE | re.DOTALL,
)
_SIGN = re.compile("[%€£¥°$]")
_WORD = re.compile(r"[^\W\d_]+")


class Shown(NamedTuple):
    """The number appears multiplied by 10**`power`, with a `sign` or with a `unit` of time."""

    power: int = 0
    sign: str = ""
    unit: str = ""


@lru_cache(maxsize=256)
def shown_by(number_format: str) -> Shown:
    """Of a format's sections, the first counts. The others restyle zeros and negative numbers."""
    # The texts before, between and after the figures.
    texts, power, currency = [""], 0, ""
    for token in _TOKEN.finditer(number_format):
        if token["plain"] == ";":
            break
        if figures := token["figures"]:
            texts.append("")
            # Each comma at the end divides by a thousand.
            power -= 3 * (len(figures) - len(figures.rstrip(",")))
        texts[-1] += token["quoted"] or token["escaped"] or token["plain"] or ""
        power += 2 * (token["plain"] == "%")
        currency = token["currency"] or currency
    if sign := _SIGN.search("".join(texts) + currency):
        return Shown(power, sign[0])
    if currency:
        return Shown(power, "$")
    words = _WORD.findall(texts[-1])
    is_alone = len(texts) > 1 and not _WORD.search("".join(texts[:-1]))
    if is_alone and words and parse_unit(words[0]) and (not words[1:] or is_per_piece(texts[-1])):
        return Shown(power, unit=words[0])
    return Shown()
