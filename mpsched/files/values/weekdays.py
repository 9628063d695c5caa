"""Days of the week as people list them: "Mon-Fri", "Sa, So", "weekdays"."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterable

from .vocabulary import folded

# Monday to Sunday. Any beginning of two letters or more serves, if it is that of only one day.
_LANGUAGES = (
    "mondays tuesdays wednesdays thursdays fridays saturdays sundays",
    "montags dienstags mittwochs donnerstags freitags samstags sonntags",
    "lundi mardi mercredi jeudi vendredi samedi dimanche",
    "lunes martes miércoles jueves viernes sábado domingo",
    "lunedì martedì mercoledì giovedì venerdì sabato domenica",
    "segunda terça quarta quinta sexta sábado domingo",
    "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag",
    "poniedziałek wtorek środa czwartek piątek sobota niedziela",
    "pn wt śr cz pt sb nd",
    "пн вт ср чт пт сб вс",
    "月曜日 火曜日 水曜日 木曜日 金曜日 土曜日 日曜日",
    "周一 周二 周三 周四 周五 周六 周日",
    "m tu w th f sa su",
    "1 2 3 4 5 6 7",
)
_WEEKS = [folded(names).split() for names in _LANGUAGES]
# What a column of days is called, for those of the languages above whose short names clash.
_HEADINGS = {"tag": [1], "jour": [2], "dia": [3, 5], "giorn": [4], "dag": [6], "dni|dzien": [7]}
_SPANS = {
    "1-5": "weekdays weekday workdays workingdays wochentags wochentage semaine laborables",
    "6-7": "weekend weekends wochenende findesemana",
    "1-7": "daily all alldays everyday * 24/7 täglich alle tous touslesjours todos diario",
}
_RANGE = re.compile(r"\s*(?:[-–—~〜]|\.\.+)\s*|\s+(?:to|through|thru|bis|a|au|al|t/m|tot)\s+")


def parse_weekdays(text: str, languages: Collection[int] = ()) -> list[int] | None:
    """The days from Monday as 0, in one of the `languages` if any of them fits.

    None if the text names no days, or if it has two meanings, as "Sa-Do" has.
    """
    found = readings(text)
    meant = [days for language, days in found.items() if language in languages] or [*found.values()]
    return meant[0] if meant and meant.count(meant[0]) == len(meant) else None


def table_languages(texts: Iterable[str], heading: str = "") -> set[int]:
    """The languages that fit most of a table's cells. Its heading may break a tie."""
    fits = Counter(language for text in set(texts) for language in readings(text))
    best = {language for language, count in fits.items() if count == max(fits.values())}
    named = (own for word, own in _HEADINGS.items() if re.search(word, folded(heading)))
    return best.intersection(next(named, ())) or best


def readings(text: str) -> dict[int, list[int]]:
    """The days in each language that has all the names of a cell."""
    text = folded(text).strip()
    for span, words in _SPANS.items():
        if text.replace(" ", "") in folded(words).split():
            text = span
    pieces = re.split(
        r"[,;/+&|、.\s]+(?:(?:and|und|et|y)\s+)?", _RANGE.sub("-", text).replace(".-", "-")
    )
    ranges = [piece.split("-") for piece in pieces if piece]
    by_language = {}
    for language, week in enumerate(_WEEKS):
        days = {word: _day(word, week) for ends in ranges for word in ends}
        if ranges and -1 not in days.values():
            found: set[int] = set()
            for ends in ranges:
                first, last = days[ends[0]], days[ends[-1]]
                span_days = [(first + ahead) % 7 for ahead in range((last - first) % 7 + 1)]
                found.update(span_days if len(ends) == 2 else map(days.__getitem__, ends))
            by_language[language] = sorted(found)
    return by_language


def _day(word: str, week: list[str]) -> int:
    long_enough = len(word) > 1 or not word.isascii()
    days = [
        day
        for day, name in enumerate(week)
        if name == word or long_enough and name.startswith(word)
    ]
    return days[0] if len(days) == 1 else -1
