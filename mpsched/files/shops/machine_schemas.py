"""Declares the tables that describe the machines: machines, setups, shifts and downtime."""

from __future__ import annotations

import re
from dataclasses import replace

from ..tables.fields import Field, Holds
from ..tables.unused import ALWAYS, NOTHING, ONE
from ..values.vocabulary import MACHINE, PLACE_WORDS, QUANTITY, STEP
from .schemas import LENGTH_FIELD, MACHINE_FIELD, REMARK, TIMED, ShopSchema

GROUP, COUNT, BEFORE, AFTER = "group", "count", "from", "to"
DAYS, HOURS, WORKING, DATE, START, END = "days", "hours", "working", "date", "start", "end"

_RUNNING = re.compile(r"(?!down|broken|maint|repair|inactive|offline|out of|defekt).*", re.I | re.S)
# In these tables, a group will do for a machine.
_PLACE = replace(MACHINE_FIELD, stand_ins=(), vague=f"{PLACE_WORDS} group gruppe groupe grupo")
_START = Field(
    START,
    Holds.MOMENTS,
    "When it begins.",
    blank="0",
    signed=True,
    synonyms="с начало 開始 开始",
    pattern=r"\b(start|begin|anfang|debut|inicio|inizio|from|opens?\b|von|desde)|beginn|^(od|de)$",
)
_END = Field(
    END,
    Holds.MOMENTS,
    "When it is over.",
    blank="0",
    signed=True,
    synonyms="по до конец 終了 结束",
    pattern=r"\b(ende?s?|finish|stop|until|till|to|closes?|bis|fin|fine|fim|hasta)\b|ende$"
    r"|^(do|a|end ?(time|date))$",
)

MACHINES = ShopSchema(
    name="machines",
    called="machines machine resources workcenters workcentres workstations equipment groups"
    " maschinen arbeitsplätze ressourcen ressources postes máquinas recursos macchine maszyny"
    " станки 設備 设备",
    header="machine,group",
    without="each name in the operations is one machine",
    fields=(
        Field(
            COUNT,
            Holds.NUMBERS,
            "Makes a group of so many like machines.",
            synonyms="count copies instances anzahl nombre cantidad 台数",
            pattern=r"\b(count|parallel|anzahl)\b|^(n|nb|no|num|number)( of)? (machines|units)",
            stand_ins=(QUANTITY,),
            vague="number machines",
        ),
        replace(
            _PLACE,
            vague=f"{PLACE_WORDS} name id",
            synonyms=f"{MACHINE_FIELD.synonyms} asset",
            unless=REMARK,
        ),
        Field(
            GROUP,
            Holds.LABELS,
            "A name that stands for all of its machines.",
            synonyms="группа グループ 组",
            pattern=r"group|gruppe|grupo|gruppo|grupa|pool|work ?cent|\b(type|typ|class)\b",
            stand_ins=(MACHINE, STEP),
            vague=f"{PLACE_WORDS} category family",
            first=("group|grup",),
        ),
    ),
    refused=(
        (r"speed|effici|\boee\b|factor|nutzungsgrad", ONE, "a speed; give each machine its times"),
        (r"^(capacity|kapazitat)$", ONE, "a capacity; call it 'count' if it counts like machines"),
        (r"^(status|state)$", _RUNNING, "a machine out of service; give it a row of downtime"),
        (r"batch|buffer", ONE, "a limit on how many jobs a machine holds"),
        (
            r"shift|schicht|calendar|availab|^(start|end|open|close)|hours|downtime|maintenance",
            ALWAYS,
            "working hours; give them in a shifts or downtime table",
        ),
        (r"set ?up|changeover", NOTHING, "a changeover; give it in a setups table"),
    ),
    doubtful=((r"capacit|kapazit", ONE, "it may count like machines, as 'count' does"),),
)
SETUPS = ShopSchema(
    name="setups",
    called="setups setup changeovers changeover rüstzeiten rüsten rüstmatrix umrüstzeiten"
    " changements réglages cambios przezbrojenia переналадки 段取り 换型",
    header="machine,from,to,time",
    without="there are no changeovers",
    in_parts=True,
    fields=(
        Field(
            BEFORE,
            Holds.LABELS,
            "The family that ran last. A blank one is before the machine's first job.",
            required=True,
            synonyms="de da z из 前 从",
            pattern=r"\b(from|prev|previous|before|predecessor|von|desde|origen)\b|^vorg",
        ),
        Field(
            AFTER,
            Holds.LABELS,
            "The family that runs next.",
            required=True,
            synonyms="a na в 後 到",
            pattern=r"\b(to|next|after|successor|nach|auf|zu|vers|hacia|hasta|para|destino)\b"
            "|^nachf",
        ),
        _PLACE,
        replace(
            LENGTH_FIELD,
            required=True,
            pattern=f"{TIMED}|set ?up|changeover|^r(u|ue)st|duree",
            unless="cost|kosten",
        ),
    ),
)
SHIFTS = ShopSchema(
    name="shifts",
    called="shifts shift calendar calendars workinghours openinghours schichten schichtplan"
    " schichtmodell kalender horaires calendrier turnos calendario horarios turni zmiany смены",
    header="machine,days,start,end",
    without="every machine works round the clock",
    in_parts=True,
    fields=(
        replace(_START, holds=Holds.LABELS),
        replace(_END, holds=Holds.LABELS),
        Field(
            HOURS,
            Holds.LABELS,
            "Start and end in one cell.",
            pattern=r"^(working |opening )?(hours|times?)$|zeit$|^hora",
        ),
        Field(
            DAYS,
            Holds.LABELS,
            "Such as Mon-Fri. A blank is every day.",
            synonyms="dayofweek daysofweek dow дни 曜日 星期",
            pattern=r"\b((week|work)?days?|(wochen)?tage?|jours?|dias?|giorn[oi]|dni|dzien)\b",
            unless="^is ",
        ),
        Field(
            WORKING,
            Holds.LABELS,
            "With 'no', the row opens nothing.",
            pattern="^(is )?(working|active|aktiv|enabled)( day)?$",
        ),
        _PLACE,
    ),
    refused=(
        (r"break|lunch|pause", NOTHING, "a break; give the hours before and after it a row each"),
        (
            r"^(date|datum|fecha|data)$",
            NOTHING,
            "one date, but shifts repeat each week; name weekdays, and give days off as downtime",
        ),
    ),
    doubtful=((r"day|week|woche|date|valid|until", NOTHING, "each row holds every week"),),
)
_DATE = r"^(holiday )?(date|day|datum|tag|fecha|data)$"
DOWNTIME = ShopSchema(
    name="downtime",
    called="downtime downtimes maintenance holidays holiday outages breakdowns closures"
    " unavailability wartung wartungen stillstand stillstände feiertage ausfälle arrêts"
    " indisponibilités paradas mantenimiento festivos fermi przestoje простои",
    header="machine,start,end",
    without="no machine is ever down",
    in_parts=True,
    fields=(
        _START,
        _END,
        Field(DATE, Holds.MOMENTS, "A whole day, or the day of start and end.", pattern=_DATE),
        _PLACE,
        LENGTH_FIELD,
    ),
    doubtful=((r"repeat|recur|every|frequen|weekly|daily", NOTHING, "each row holds only once"),),
)
