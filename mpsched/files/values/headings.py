"""The words of a heading, its unit, and whether it labels one job or one machine."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache

from .clock import parse_unit
from .vocabulary import (
    JOB,
    LABEL_STEMS,
    LIKELY_HEADINGS,
    MACHINE,
    SURE_HEADINGS,
    TOTAL,
    TOTAL_TIME,
    folded,
)

LONGEST_HEADING = 80
BRACKETS = re.compile(r"[(\[{]([^)\]}]*)[)\]}]")
_WORD = re.compile(r"[^\W\d_]+|\d+")
_UNIT_PER = re.compile(r"([^\W\d_]{3,})(?:[ _](?:per|pro|je|par|por)[ _]| ?/ ?(?:p|u|st|ea))", re.I)
_NUMBERED = re.compile(r"(\D*)(\d{1,9})(\D*)")
_SUBSCRIPTED = re.compile(r"([rpqd])?(?:[ij]|ij|ji|[ij]k|jm)")
_RUN_TOGETHER = re.compile(
    r"(?:(job|task|total)(?=p|dur|due|rel|run))?(.+?)(times?|dates?|id|no|nr|nummer|num|number|name|qty)?"
    r"(mins?|minutes|hrs|hours|secs?|seconds|days)?"
)


def heading_words(text: str) -> list[str]:
    """In lower case and apart: "ProcTime", "proctime" and "proc_time" give the same words."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    return [part for word in _WORD.findall(folded(spaced)) for part in _taken_apart(word)]


def _taken_apart(word: str) -> list[str]:
    if subscripted := _SUBSCRIPTED.fullmatch(word):
        return [subscripted[1] or word[0]]
    if word in SURE_HEADINGS or word in LIKELY_HEADINGS:
        return [word]
    found = _RUN_TOGETHER.fullmatch(word)
    assert found
    # German puts an s between the parts: "Auftragsnr".
    stems = (found[2], found[2].removesuffix("s")) if found[3] else (found[2],)
    known = [stem for stem in stems if stem in SURE_HEADINGS or stem in LIKELY_HEADINGS]
    if known and (len(known[0]) > 1 or (found[3] or "").startswith(("time", "date"))):
        return [part for part in (found[1], known[0], found[3], found[4]) if part]
    return [word]


@lru_cache(maxsize=1024)
def heading_unit(heading: str) -> str | None:
    """The unit in "Duration (min)", "duration_min", "Duration in minutes" or "Minutes"."""
    heading = heading[:LONGEST_HEADING]
    if re.search(r"(?<![h:])mm?:ss", heading.lower()):
        return "minutes"
    if re.search(r"hh?:mm", heading.lower()):
        return None
    for inside in BRACKETS.findall(heading):
        for word in heading_words(inside):
            # "Due (d)" gives the field's symbol for a due date, not days.
            if parse_unit(word) and not (word == "d" and re.search("due|deadl", heading.lower())):
                return parse_unit(word)
    if (rate := _UNIT_PER.search(heading)) and parse_unit(rate[1]):
        return parse_unit(rate[1])
    words = heading_words(BRACKETS.sub(" ", heading))
    if not words or (len(words[-1]) == 1 and not _has_letter_unit(words, heading)):
        return None
    return parse_unit(words[-1])


def _has_letter_unit(words: list[str], heading: str) -> bool:
    """A last letter is a unit in "duration_h", but a name in "Machine H" or "due d"."""
    named = len(words) > 1 and SURE_HEADINGS.get(words[0]) not in (MACHINE, JOB)
    return named and heading[-1].islower() and words[-1] in "hsm"


@lru_cache(maxsize=1024)
def label_kind(label: str) -> str | None:
    """MACHINE for such as "M1" or "p_machine2", JOB for such as "J1" or "Job A"."""
    words = heading_words(BRACKETS.sub(" ", label[:LONGEST_HEADING]))
    for stem, mark in zip(words, words[1:]):
        is_letter = len(mark) == 1 and len(stem) > 2 and label.rstrip()[-1].isupper()
        if stem in LABEL_STEMS and (mark.isdigit() or is_letter):
            return LABEL_STEMS[stem]
    return None


def kinds_named(heading: str) -> list[str]:
    """The axes that a corner cell such as "Job \\ Machine" names, in its order."""
    roles = [SURE_HEADINGS.get(word) for word in heading_words(heading[:LONGEST_HEADING])]
    return [role for role in dict.fromkeys(roles) if role in (JOB, MACHINE)]


def numbering(labels: Sequence[str]) -> list[int] | None:
    """The numbers of labels that differ only in them and leave no gap, such as M2, M1, M3."""
    found = [_NUMBERED.fullmatch(BRACKETS.sub("", label).strip().lower()) for label in labels]
    parts = [match.groups() for match in found if match]
    if len(parts) < len(labels) or len({(before, after) for before, _, after in parts}) != 1:
        return None
    numbers = [int(number) for _, number, _ in parts]
    first = min(numbers)
    return numbers if first < 2 and sorted(numbers) == [*range(first, first + len(parts))] else None


def is_total(label: str) -> bool:
    """Whether a row's label announces a summary, as "Total:" or "Sum of times" does."""
    words = heading_words(label[:LONGEST_HEADING])
    if label.strip() in ("Σ", "∑") or SURE_HEADINGS.get("".join(words)) in (TOTAL, TOTAL_TIME):
        return True
    spaced = " " in label and not any(map(str.isdigit, words))
    return spaced and bool(words) and SURE_HEADINGS.get(words[0]) == TOTAL
