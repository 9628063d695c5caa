"""The words that people use in headings, in lower case, run together and without accents."""

from __future__ import annotations

import unicodedata
from functools import lru_cache

# What a column can be about.
JOB, RELEASE, PROCESSING, DELIVERY, DUE = "job", "release", "processing", "delivery", "due"
MACHINE, STEP, ROUTE, ALLOWED = "machine", "step", "route", "allowed machines"
PRODUCT = "product"
INDEX, TOTAL, TOTAL_TIME, QUANTITY, DETAIL = "index", "total", "total time", "quantity", "detail"


def folded(text: str) -> str:
    """Lower case without accents, and with subscripts and wide letters as plain ones."""
    letters = unicodedata.normalize("NFKD", text).lower()
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@lru_cache
def word_set(words: str) -> frozenset[str]:
    return frozenset(folded(words).split())


def _lookup(words_by_role: dict[str, str]) -> dict[str, str]:
    return {word: role for role, words in words_by_role.items() for word in folded(words).split()}


SURE_HEADINGS = _lookup({
    JOB: "job jobs j task tasks order orders workorder wo id pid name auftrag auftrage tache"
    " auftragsnummer commande trabajo tarea pedido orden zadanie zlecenie lavoro ordine заказ"
    " ジョブ 工件 作业 订单",
    RELEASE: "r release releases released releasedate releasetime rel ready arrival arrivals"
    " arrive arrives at head heads available availability availablefrom earliest earlieststart est"
    " notbefore startafter freigabe freigabezeit ankunft ankunftszeit bereitstellung"
    " arrivee disponibilite"
    " llegada liberacion rilascio chegada przygotowanie поступление 到達時間 到达时间 到着時刻",
    PROCESSING: "p pt processing processingtime proc proctime ptime processtime duration"
    " durations dur burst bt cpuburst runtime servicetime executiontime exectime machiningtime"
    " dauer bearbeitung bearbeitungszeit bearbeitungsdauer duree duracion duracao durata"
    " procesamiento wykonanie czaswykonania длительность 処理時間 加工時間 加工时间 作業時間",
    DELIVERY: "q delivery deliverytime tail tails postprocessing nachlauf nachlaufzeit"
    " lieferzeit livraison entrega dostarczenie",
    DUE: "d dd due duedate duedates dueby deadline deadlines deliverydate deliverby needby"
    " neededby requiredby promised promisedate promisedby termin termine liefertermin liefertermine"
    " lieferdatum fallig falligkeit frist echeance echeances datelimite vencimiento fechalimite"
    " fechaentrega fechasentrega scadenza prazo срок 納期 交货期 交期 납기",
    MACHINE: "machine machines resource station workstation workcenter workcentre stage processor"
    " equipment maschine maschinen arbeitsplatz maquina maquinas macchina maszyna станок 機械 机器",
    STEP: "step operation op sequence seq position pos opseq arbeitsgang schritt vorgang",
    ROUTE: "route routes routing routings machinesequence machinesequences machinessequence"
    " machineorder machineorders machineroute machinerouting machinematrix machinesmatrix"
    " sequencemachines ordermachines operationsequence processroute processflow arbeitsplan"
    " maschinenfolge maschinenreihenfolge gamme gammes ruta rutas secuenciamaquinas roteiro",
    INDEX: "index idx no nr num number n i row unnamed sno lp",
    TOTAL: "total totals grandtotal subtotal sum sums rowsum average avg mean summe gesamt"
    " gesamtsumme somme suma razem totale totaal итого всего 合计 合計",
    TOTAL_TIME: "gesamtzeit gesamtdauer",
    QUANTITY: "quantity quantities qty qnty menge anzahl stuck stk pieces pcs quantite qte cantidad"
    " unidades piezas quantita quantidade qtd ilosc aantal количество 数量 batchsize lotsize"
    " demand units",
    DETAIL: "weight weights w wj priority priorities prio cost costs price profit penalty value"
    " note notes customer client comment comments remark remarks description status colour color"
    " type category family group instance seed gewicht gewichte prioritat kunde bemerkung priorite"
    " prioridad poids peso cliente year",
})  # fmt: skip
# Headings that usually, but not always, have the role.
LIKELY_HEADINGS = _lookup({
    JOB: "part item product batch lot label sku process activity project article artikel teil"
    " produkt piece produit productionorder prodorder salesorder purchaseorder customerorder"
    " shoporder processorder manufacturingorder mfgorder fertigungsauftrag kundenauftrag po"
    " ordrefabrication ordenproduccion ordenfabricacion ordentrabajo ticket charge lote",
    RELEASE: "start starts begin from submit submitted received created beginn debut inicio",
    PROCESSING: "t time times length run service execution exec work effort cycle machining"
    " production zeit zeiten temps tiempo tiempos tempo czas время 時間 时间",
    DELIVERY: "del deliv shipping transport transit cooling cooldown drying post lag",
    DUE: "target latest latestfinish latestend finishby shipdate shipby completeby needdate"
    " reqfinish requiredfinish",
})  # fmt: skip
# Words that give a longer heading its likely role, the most telling first.
TELLING_WORDS = _lookup({
    TOTAL: "total sum",
    DUE: "due deadline",
    RELEASE: "release arrival ready earliest",
    DELIVERY: "delivery tail",
    QUANTITY: "quantity qty",
    DETAIL: "weight priority cost price",
    PROCESSING: "processing duration burst",
})  # fmt: skip
# Words that give a role to a heading of dates: "Requested ship date", "Material available".
DATE_WORDS = _lookup({
    DUE: "promised promise required requested request needed need wanted commit committed ship"
    " shipping dispatch target confirmed livraison entrega consegna limite promesa prometida"
    " wunschtermin endtermin kundentermin fertigstellungstermin falligkeitsdatum bedarfstermin",
    RELEASE: "available availability start verfugbar disponible disponibilite dispo liberacion"
    " llegada inicio debut starttermin startdatum freigabedatum fruhester bereit",
})  # fmt: skip
OTHER_UNITS = word_set("kg lb lbs mm cm km pcs stk eur usd gbp kw kwh psi ml degf deg")
# Where there is no heading for a machine, one of these may do.
PLACE_WORDS = (
    "department dept area cell line shop workshop section process wc m mc mach abteilung anlage"
    " ressource atelier poste centro centrotrabajo departamento"
)
SETUP_WORDS = word_set("setup setups changeover changeovers ssd sdst rüstzeit rüstzeiten")
# Words that add nothing to a heading's role. A heading that was cut at its spaces ends in a suffix.
SUFFIXES = word_set("time times date dates datetime timestamp id no nr number")
FILLERS = SUFFIXES | word_set("name num code of de in at on the j i k ts epoch unix utc")
# What stands before the number in a label such as "M1" or "Job 7".
LABEL_STEMS = _lookup({
    MACHINE: "m mc mach machine maschine maquina maszyna stage station step op operation ws wc",
    JOB: "j job task order auftrag part product item",
})  # fmt: skip
