"""Days of the week as people list them: "Mon-Fri", "Sa, So", "weekdays"."""

from __future__ import annotations

import re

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
_SPANS = {
    "1-5": "weekdays weekday workdays workingdays wochentags wochentage semaine laborables",
    "6-7": "weekend weekends wochenende findesemana",
    "1-7": "daily all alldays everyday * 24/7 täglich alle tous touslesjours todos diario",
}
_RANGE = re.compile(r"\s*(?:[-–—~〜]|\.\.+)\s*|\s+(?:to|through|thru|bis|a|au|al)\s+")


def parse_weekdays(text: str) -> list[int] | None:
    """The days from Monday as 0, or None. All names of one cell are in one language."""
    text = folded(text).strip()
    for span, words in _SPANS.items():
        if text.replace(" ", "") in folded(words).split():
            text = span
    pieces = re.split(
        r"[,;/+&|、.\s]+(?:(?:and|und|et|y)\s+)?", _RANGE.sub("-", text).replace(".-", "-")
    )
    ranges = [piece.split("-") for piece in pieces if piece]
    for week in _WEEKS:
        days = {word: _day(word, week) for ends in ranges for word in ends}
        if ranges and -1 not in days.values():
            found: set[int] = set()
            for ends in ranges:
                first, last = days[ends[0]], days[ends[-1]]
                span_days = [(first + ahead) % 7 for ahead in range((last - first) % 7 + 1)]
                found.update(span_days if len(ends) == 2 else map(days.__getitem__, ends))
            return sorted(found)
    return None


def _day(word: str, week: list[str]) -> int:
    long_enough = len(word) > 1 or not word.isascii()
    days = [
        day
        for day, name in enumerate(week)
        if name == word or long_enough and name.startswith(word)
    ]
    return days[0] if len(days) == 1 else -1
