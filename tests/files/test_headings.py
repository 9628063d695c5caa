"""Which column is which: business headings, and columns that hold no times."""

import pytest
from reading import exact, jobs, notes, refusal, shop, single

NO_TIMES = (
    "Scrap %|Yield|yield_pct|First pass yield|Defect rate|OEE|Temp|Oven Temperature|Temp (°C)|"
    "Curing °F|Qty|Order Qty|Batch size|Lot Size|No. of pieces|Units|Pieces per hour|Order No|"
    "Sales Order|Customer ID|Drawing No.|PO #|Ref|Batch|SKU|Weight (kg)|Length (m)|Width mm|"
    "Cost per hour|Price €|Speed (m/min)|Ausschuss|Stückzahl|Losgröße|Artikelnummer|Auftragsnr.|"
    "Temperatur|Quantité|Taux de rebut|N° OF|Cantidad|Rendimiento|数量|M1 yield|M2 scrap %|M1 cost"
)
MACHINES = (
    "Tempering|Pressure test|Scrap removal|Oven 200°C|Label|Delivery|Weighing|Line No 2|Pin|"
    "Sizing|Cure 80% (min)|Final inspection|Pack|Shipping|Machining|Drying time|Dry / h"
)


@pytest.mark.parametrize("heading", NO_TIMES.split("|"))
def test_a_column_without_times_is_no_machine(heading):
    problem = shop(f"Job,Cut,{heading},Weld\nA,5,20,6\nB,7,30,8\n")
    assert jobs(problem) == [[5, 6], [7, 8]] and f"{heading!r} is ignored" in notes(problem)
    assert jobs(shop(f"Machine,A,B\nCut,5,7\n{heading},20,30\nWeld,6,8\n")) == [[5, 6], [7, 8]]


@pytest.mark.parametrize("heading", MACHINES.split("|"))
def test_a_machine_may_sound_like_something_else(heading):
    assert jobs(shop(f"Job,Cut,{heading}\nA,5,6\nB,7,8\n")) == [[5, 6], [7, 8]]


@pytest.mark.parametrize(
    "text",
    [
        "Job,Cut,FAUF,Weld\nA,5,500231,6\nB,7,500487,8\n",
        "Beleg,Cut,Weld\n4711,5,6\n4715,7,8\n",
        "500231,5,6\n500487,7,8\n",
        "Job,Cut,Weld,Good\n,min,min,%\nA,5,6,98\nB,7,8,97\n",
    ],
)
def test_cells_may_show_that_a_column_has_no_times(text):
    problem = shop(text)
    assert jobs(problem) == [[5, 6], [7, 8]] and problem.notes


@pytest.mark.parametrize(
    "heading",
    ["Production Order", "Run No", "Cycle #", "Delivery No", "Release ID", "Length (mm)", "Work %"],
)
def test_a_column_without_times_is_no_time_of_a_job(heading):
    assert jobs(single(f"job,{heading},p\nA,501,5\nB,502,7\n")) == exact("0 5 0 / 0 7 0")
    assert "no column of processing" in refusal(single, f"job,{heading}\nA,501\nB,502\n")


@pytest.mark.parametrize(
    "header",
    [
        "Order Ref,Qty,Material Ready,Total Run Time (min),Promised By",
        "Sales Order,Quantity,Order Date,Est. Minutes,Requested Ship Date",
        "PO Number,Pcs,Date Received,Machine Minutes,Required Date",
        "WO#,Units,Created On,Planned run time [min],Need By Date",
        "Ticket,Qty,Material Available,Std Mins,Customer Due Date",
        "Order,Qty,Ordered,Work content (min),Ship By",
        "Auftragsnr.,Menge,Bestelldatum,Laufzeit (min),Wunschtermin",
        "N° commande,Quantité,Date de commande,Temps de fabrication (min),Date de livraison",
        "Pedido,Cantidad,Fecha de pedido,Tiempo de proceso (min),Fecha de entrega",
        "jobid,orderqty,releasedate,processingtimemin,duedates",
    ],
)
def test_an_order_list_with_business_headings(header):
    rows = (
        "S1,30,2027-04-19 06:00,90,2027-04-19 10:00\nS2,12,2027-04-19 06:30,45,2027-04-19 08:00\n"
    )
    problem = single(f"{header}\n{rows}")
    assert jobs(problem) == [[0, 90, 240], [30, 45, 120]]
    assert list(problem.job_names) == ["S1", "S2"] and "not multiplied" in notes(problem)


def test_an_order_date_gives_way_to_a_release():
    text = "Order date,Material ready,Hours\n2027-04-01,2027-04-19,2\n2027-04-05,2027-04-20,3\n"
    assert jobs(single(text)) == [[0, 2, 0], [24, 3, 0]]


@pytest.mark.parametrize("each", ["Cycle time", "Processing time per piece", "Run time (min/pc)"])
def test_a_total_time_outranks_one_for_each_piece(each):
    assert jobs(single(f"job,qty,{each},Total time\nA,10,2,20\n")) == [[0, 20, 0]]


@pytest.mark.parametrize(
    "header",
    [
        "rtimes,ptimes,ddates",
        "r_ij,p_ij,d_ij",
        "rij,pij,dij",
        "rⱼ,pⱼ,dⱼ",
        "$r_j$,$p_{ij}$,$d_j$",
        "r[j],p[j],d[j]",
        "RELDATE,PROCTIMES,DUEDATE",
        "arrivaltime,jobduration,duetime",
    ],
)
def test_run_together_and_subscripted_headings(header):
    problem = single(f"{header}\n1,5,9\n")
    assert jobs(problem) == [[1, 5, 9]] and problem.latest_due is not None and not problem.notes


def test_when_no_column_fits_all_headings_are_listed():
    headings = [f"field{letter}" for letter in "abcdefghijkl"]
    message = refusal(single, ",".join(headings) + "\n" + ",".join("1" * 12))
    assert all(repr(heading) in message for heading in headings)
