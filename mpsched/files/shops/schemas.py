"""The six tables of a shop: their names, and their columns."""

from __future__ import annotations

from dataclasses import replace

from ..layouts.job_fields import DUE_FIELD, RELEASE_FIELD, WEIGHT_FIELD
from ..tables.fields import Field, Holds, Schema
from ..values.vocabulary import (
    ALLOWED,
    DELIVERY,
    JOB,
    MACHINE,
    PLACE_WORDS,
    PROCESSING,
    PRODUCT,
    QUANTITY,
    STEP,
    TOTAL_TIME,
)

OPERATIONS, JOBS, MACHINES = "operations", "jobs", "machines"
SETUPS, SHIFTS, DOWNTIME = "setups", "shifts", "downtime"
PRODUCTS = "products"
FAMILY, SETUP, GROUP, COUNT = "family", "setup", "group", "count"
BEFORE, AFTER, PREDECESSOR, SUCCESSOR = "from", "to", "predecessor", "successor"
DAYS, HOURS, DATE, START, END = "days", "hours", "date", "start", "end"
WORKING = "working"

# What a file or a sheet may be called. In a longer name, the first of these to occur counts.
TABLE_NAMES = {
    SETUPS: "setups setup changeovers changeover rüstzeiten rüsten rüstmatrix umrüstzeiten"
    " changements réglages cambios przezbrojenia переналадки 段取り 换型",
    DOWNTIME: "downtime downtimes maintenance holidays holiday outages breakdowns closures"
    " unavailability wartung wartungen stillstand stillstände feiertage ausfälle arrêts"
    " indisponibilités paradas mantenimiento festivos fermi przestoje простои",
    SHIFTS: "shifts shift calendar calendars workinghours openinghours schichten schichtplan"
    " schichtmodell kalender horaires calendrier turnos calendario horarios turni zmiany смены",
    OPERATIONS: "operations operation ops routings routing routes route steps arbeitspläne"
    " arbeitsplan arbeitsgänge vorgänge gammes operaciones rutas operações roteiros operazioni"
    " cicli operacje операции 工程 工序",
    JOBS: "jobs job orders order workorders orderbook demand aufträge auftraege"
    " fertigungsaufträge commandes ordres pedidos órdenes trabajos ordens ordini zlecenia заказы"
    " 注文 订单",
    MACHINES: "machines machine resources workcenters workcentres workstations equipment groups"
    " maschinen arbeitsplätze ressourcen ressources postes máquinas recursos macchine maszyny"
    " станки 設備 设备",
}

HEADERS = {
    JOBS: "job,product,quantity,release,due",
    PRODUCTS: "product,family",
    MACHINES: "machine,group",
    SETUPS: "machine,from,to,time",
    SHIFTS: "machine,days,start,end",
    DOWNTIME: "machine,start,end",
}

_TIME = "time|zeit|dauer|temps|tiempo|tempo|duration|min$|minutes|hours|hrs"
_REMARK = "descr|text|bezeichnung|status|libelle"

_PRODUCT = Field(
    PRODUCT,
    Holds.LABELS,
    synonyms="product products part partnumber item sku material article model recipe jobtype"
    " producttype parttype routing artikel produkt teil sachnummer materialnummer artikelnummer"
    " teilenummer produit référence producto artículo pieza produto peça prodotto articolo wyrób"
    " изделие продукт 製品 品目 品番 产品 matnr 제품",
    unless="^routing$",
)
_JOB = Field(
    JOB,
    Holds.LABELS,
    synonyms="of nof noof ofnumber mo fa ordre numéroof ordem commessa 注文 製番 工单 aufnr",
    unless=r"\b(line|type|item|position)\b|^(process|activity)$",
    first=(
        r"\b(job|work ?order|wo|mo|of)\b|^(prod|manuf|mfg|shop|fertigung)",
        r"^(?!sales|customer|purchase|kunden).*(orde[rnm]|ordre|auftrag)|\b(lot|batch)\b",
        r"^(?!task|(id|name)$)",
    ),
)
_FAMILY = Field(
    FAMILY,
    Holds.LABELS,
    pattern=r"famil|famiglia|rodzina|rust(gruppe|klasse)"
    r"|(set ?up|changeover) (group|class|type|code|key|category)",
    unless="machine",
)
_QUANTITY = Field(
    QUANTITY,
    Holds.NUMBERS,
    synonyms="stückzahl losgröße losgroesse auftragsmenge sollmenge amount ordersize 수량",
    pattern=r"^(no|number|num) of (parts|pieces|units|items)$",
    vague="volume",
    unless=r"\b(base|scrap(ped)?|rejected|done|completed?|confirmed|delivered|shipped|produced|min"
    r"|max|unit|per)\b|basis",
    first=("open|remaining|rest|offen",),
)
_MACHINE = Field(
    MACHINE,
    Holds.LABELS,
    synonyms="ressource poste postedecharge postedetravail centrodetrabajo recurso stanowisko"
    " 設備 设备 arbpl 설비 기계",
    pattern=r"\b(machines?|wo?r?k ?(cent(er|re)|cn?tr)|resource|maschine|station)\b"
    r"|equipment|^maschinen|arbeitsplatz",
    unless=f"{_TIME}|{_REMARK}|cost|rate|count|number of|speed",
    stand_ins=(STEP,),
    vague=f"{PLACE_WORDS} tool toolgroup activity",
    first=(r"^(machine|maschine|maquina)s?( (id|no|nr|code|number))?$", r"^(?!stage)"),
)
# In the other tables, a group will do for a machine.
_PLACE = replace(_MACHINE, stand_ins=(), vague=f"{PLACE_WORDS} group gruppe groupe grupo")
_LINKS = (
    Field(
        PREDECESSOR,
        Holds.LABELS,
        pattern=r"predec|preced|^preds?\b|depend|prerequis|vorg(a|ae)nger|anteced|^after\b"
        r"|^prev(ious)? (op|step|task|job|order)",
    ),
    Field(
        SUCCESSOR,
        Holds.LABELS,
        pattern=r"succes+[oe]|nachfolger|^next (op|step|task|job|order)|^parent|^feeds",
    ),
)
_LENGTH = Field(PROCESSING, Holds.LENGTHS, stand_ins=(TOTAL_TIME,), blank="0")
_START = Field(
    START,
    Holds.MOMENTS,
    blank="0",
    signed=True,
    synonyms="с начало 開始 开始",
    pattern=r"\b(start|begin|anfang|debut|inicio|inizio|from|opens?\b|von|desde)|beginn|^(od|de)$",
)
_END = Field(
    END,
    Holds.MOMENTS,
    blank="0",
    signed=True,
    synonyms="по до конец 終了 结束",
    pattern=r"\b(ende?s?|finish|stop|until|till|to|closes?|bis|fin|fine|fim|hasta)\b|ende$"
    r"|^(do|a|end ?(time|date))$",
)
_WEIGHT = replace(
    WEIGHT_FIELD,
    pattern=WEIGHT_FIELD.pattern + r"|^(tardiness|tardy|lateness|late|delay) (penalty|cost)",
    first=("weight",),
)
JOB_COLUMNS = (_FAMILY, _WEIGHT, _QUANTITY, RELEASE_FIELD, DUE_FIELD)

SCHEMAS = {
    OPERATIONS: Schema(
        (
            *_LINKS,
            *JOB_COLUMNS,
            Field(
                SETUP,
                Holds.LENGTHS,
                synonyms="наладка 段取り 段取時間 准备时间",
                pattern=r"\bset ?up|changeover|^r(u|ue)st|reglage|prepara|attrezzaggio|przezbroj"
                r"|^prep (time|min|h)",
                unless="cost|kosten",
                blank="0",
            ),
            _PRODUCT,
            _JOB,
            Field(ALLOWED, Holds.LABELS, pattern="^(ausweich|alternativ)(masch|arbeitspl)"),
            _MACHINE,
            replace(
                _LENGTH,
                synonyms="te einzelzeit ciclo 작업시간 가공시간",
                pattern=r"^(run|time|min(ute)?s?|h(ou)?rs?|sec(ond)?s?|zeit|temps|tiempo|tempo)"
                r"( \w+)? (per|je|pro|par|por|unitaire|unitario)\b|^(tempo|tiempo) (de )?ciclo"
                r"|^(min(ute)?s?|h(ou)?rs?|sec(ond)?s?) (pcs?|piece|unit|part|ea|stk?|stuck)$",
                unless="actual|^ist",
            ),
            Field(
                STEP,
                Holds.LABELS,
                synonyms="task order stage ag avo folge reihenfolge étape phase fase paso etapa"
                " secuencia operación operação operazione operacja krok операция шаг 工程"
                " 工順 工序 vornr 공정",
                pattern=r"\b(op|oper|operation|step|seq|sequence|task|stage)\b",
                unless=f"{_TIME}|status|type|count|cost|date",
                first=("seq|folge|order|index|position", "step|schritt"),
            ),
            Field(DELIVERY, Holds.LENGTHS, blank="0"),
        )
    ),
    JOBS: Schema(
        (*_LINKS, *JOB_COLUMNS, _PRODUCT, _JOB, Field(DELIVERY, Holds.LENGTHS, blank="0"))
    ),
    PRODUCTS: Schema((_FAMILY, replace(_PRODUCT, vague="id name code"))),
    MACHINES: Schema(
        (
            Field(
                COUNT,
                Holds.NUMBERS,
                synonyms="count copies instances anzahl nombre cantidad 台数",
                pattern=r"\b(count|parallel|anzahl)\b|^(n|nb|no|num|number)( of)? (machines|units)",
                stand_ins=(QUANTITY,),
                vague="number machines",
            ),
            replace(
                _MACHINE,
                stand_ins=(),
                vague=f"{PLACE_WORDS} name id",
                synonyms=f"{_MACHINE.synonyms} asset",
                unless=_REMARK,
            ),
            Field(
                GROUP,
                Holds.LABELS,
                synonyms="группа グループ 组",
                pattern=r"group|gruppe|grupo|gruppo|grupa|pool|work ?cent|\b(type|typ|class)\b",
                stand_ins=(MACHINE, STEP),
                vague=f"{PLACE_WORDS} category family",
                first=("group|grup",),
            ),
        )
    ),
    SETUPS: Schema(
        (
            Field(
                BEFORE,
                Holds.LABELS,
                required=True,
                synonyms="de da z из 前 从",
                pattern=r"\b(from|prev|previous|before|predecessor|von|desde|origen)\b|^vorg",
            ),
            Field(
                AFTER,
                Holds.LABELS,
                required=True,
                synonyms="a na в 後 到",
                pattern=r"\b(to|next|after|successor|nach|auf|zu|vers|hacia|hasta|para|destino)\b"
                "|^nachf",
            ),
            _PLACE,
            replace(
                _LENGTH,
                required=True,
                pattern=f"{_TIME}|set ?up|changeover|^r(u|ue)st|duree",
                unless="cost|kosten",
            ),
        )
    ),
    SHIFTS: Schema(
        (
            replace(_START, holds=Holds.LABELS),
            replace(_END, holds=Holds.LABELS),
            Field(HOURS, Holds.LABELS, pattern=r"^(working |opening )?(hours|times?)$|zeit$|^hora"),
            Field(
                DAYS,
                Holds.LABELS,
                synonyms="dayofweek daysofweek dow дни 曜日 星期",
                pattern=r"\b((week|work)?days?|(wochen)?tage?|jours?|dias?|giorn[oi]|dni|dzien)\b",
                unless="^is ",
            ),
            Field(WORKING, Holds.LABELS, pattern="^(is )?(working|active|aktiv|enabled)( day)?$"),
            _PLACE,
        )
    ),
    DOWNTIME: Schema(
        (
            _START,
            _END,
            Field(DATE, Holds.MOMENTS, pattern=r"^(holiday )?(date|day|datum|tag|fecha|data)$"),
            _PLACE,
            _LENGTH,
        )
    ),
}
