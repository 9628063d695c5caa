"""One job shop and one flexible shop, in the shapes that people keep them in."""

import pytest
from reading import general, notes, refusal, routes, workbook

pytestmark = pytest.mark.once

JOB_SHOP = ["M2 13 > M1 22 > M3 9", "M1 17 > M3 14", "M3 25 > M2 8 > M1 11"]
FLEXIBLE = ["M1 4|M2 6 > M3 5", "M2 7 > M1 5|M3 8"]
CHOICES = ["M1 4|M2 4 > M3 5", "M2 7 > M1 8|M3 8"]
ROWS = [
    ("A", 1, "M2", 13), ("A", 2, "M1", 22), ("A", 3, "M3", 9), ("B", 1, "M1", 17),
    ("B", 2, "M3", 14), ("C", 1, "M3", 25), ("C", 2, "M2", 8), ("C", 3, "M1", 11),
]  # fmt: skip


def listed(header, row, rows=ROWS):
    lines = (row.format(j=j, s=s, m=m, t=t, n=n, b=s - 1) for n, (j, s, m, t) in enumerate(rows, 1))
    return "\n".join([header, *lines]) + "\n"


LONG_FORMS = [
    listed("job,step,machine,duration", "{j},{s},{m},{t}", ROWS[::-1][5:] + ROWS[3:]),
    listed("job,machine,duration", "{j},{m},{t}"),
    listed("job_id,task_id,machine_id,processing_time", "{j},{b},{m},{t}"),
    listed("task,job,machine,time", "T{n},{j},{m},{t}"),
    listed("id,job,order,machine,time", "{n},{j},{s},{m},{t}"),
    listed("Job|Op|Resource|Minutes", "{j}|Op{s}0|{m}|{t}"),
    listed(
        "Order No\tOp Seq\tOperation Description\tWork Center\tRun Hrs", "{j}\t0{s}0\tcut\t{m}\t{t}"
    ),
    listed("Sales Order,Work Order,Seq,Machine,Machine Name,Std Time", "S1,{j},{s},{m},big,{t}"),
    listed("Job,Operation,Work Center,Machine,Duration", "{j},{j}-{s},Hall,{m},{t}"),
    listed("Job,Stage,Machine,Processing Time", "{j},{s},{m},{t}"),
    listed("Job,Operation,Duration", "{j},{m},{t}"),
    listed("Job,Op No,Operation,Duration", "{j},{s},{m},{t}"),
    listed("Part,Operation No.,Cell,Cycle time (s)", "{j},{s},{m},{t}"),
    listed("Product,Step,Process,Time", "{j},{s},{m},{t}"),
    listed("Lot,Step,Tool Group,Process Time", "{j},{s},{m},{t}"),
    listed("Job,Step,Machine Type,Duration", "{j},{s},{m},{t}"),
    listed("Job ID,Operation ID,Required Machine,Est. Duration", "{j},O{n},{m},{t}"),
    listed("Job,Step,Machine,Operator,Duration,Actual Time,Cost", "{j},{s},{m},Ann,{t},99,1.5"),
    listed("job,step,machine,duration,predecessor", "{j},{s},{m},{t},{b}"),
    listed("job,machine,start,end,duration", "{j},{m},0,1,{t}"),
    listed("Auftrag;Vorgang;Arbeitsplatz;Kurztext;Bearbeitungszeit", "{j};00{s}0;{m};x;{t},0"),
    listed("Fertigungsauftrag;AG;Maschine;Dauer [min]", "{j};{s}0;{m};{t}"),
    listed("N° OF;Phase;Poste de charge;Temps (min)", "{j};{s}0;{m};{t}"),
    listed("Orden;Operación;Máquina;Tiempo de proceso", "{j};{s};{m};{t}"),
    listed("Order,Oper./Act.,Work ctr,Machine time,Labor time", "{j},00{s}0,{m},{t},1"),
    listed("Ordem;Operação;Máquina;Tempo", "{j};{s};{m};{t}"),
    listed("Commessa;Fase;Macchina;Durata", "{j};{s};{m};{t}"),
    listed("Zlecenie;Operacja;Maszyna;Czas", "{j};{s};{m};{t}"),
    listed("Заказ;Операция;Станок;Время", "{j};{s};{m};{t}"),
    listed("工件,工序,机器,加工时间", "{j},{s},{m},{t}"),
    listed(
        "Routing report\nWeek 12\n\nJob  Step  Machine  Duration", "{j}    {s}     {m}       {t}"
    ),
    listed("| job | machine | duration |\n|---|---|---|", "| {j} | {m} | {t} |"),
    "job,step,machine,duration\nA,1,M2,13\n,2,M1,22\n,3,M3,9\nB,1,M1,17\n,2,M3,14\n"
    "C,1,M3,25\n,2,M2,8\n,3,M1,11\n",
    "A,M2,13\nA,M1,22\nA,M3,9\nB,M1,17\nB,M3,14\nC,M3,25\nC,M2,8\nC,M1,11\n",
    listed("", "{j},{s},{m},{t}").lstrip(),
]
JOB_ROWS = [
    "job,machine 1,time 1,machine 2,time 2,machine 3,time 3\n"
    "A,M2,13,M1,22,M3,9\nB,M1,17,M3,14,,\nC,M3,25,M2,8,M1,11\n",
    "Job;Op1 Machine;Op1 Time;Op2 Machine;Op2 Time;Op3 Machine;Op3 Time\n"
    "A;M2;13;M1;22;M3;9\nB;M1;17;M3;14;-;-\nC;M3;25;M2;8;M1;11\n",
    "job,m1,m2,m3,t1,t2,t3\nA,M2,M1,M3,13,22,9\nB,M1,M3,,17,14,\nC,M3,M2,M1,25,8,11\n",
    "job,machine,time,machine,time,machine,time\n"
    "A,M2,13,M1,22,M3,9\nB,M1,17,M3,14\nC,M3,25,M2,8,M1,11\n",
    "job,op1,time1,op2,time2,op3,time3\nA,M2,13,M1,22,M3,9\nB,M1,17,M3,14,,\nC,M3,25,M2,8,M1,11\n",
    "A,M2,13,M1,22,M3,9\nB,M1,17,M3,14\nC,M3,25,M2,8,M1,11\n",
    "A M2 13 M1 22 M3 9\nB M1 17 M3 14\nC M3 25 M2 8 M1 11\n",
    "Job,Op 1,Op 2,Op 3\nA,M2(13),M1(22),M3(9)\nB,M1(17),M3(14),\nC,M3(25),M2(8),M1(11)\n",
    "Job\t1st\t2nd\t3rd\nA\tM2 (13)\tM1 (22)\tM3 (9)\nB\tM1 (17)\tM3 (14)\t-\n"
    "C\tM3 (25)\tM2 (8)\tM1 (11)\n",
    "Job,Step 1,Step 2,Step 3\nA,M2/13,M1/22,M3/9\nB,M1/17,M3/14,\nC,M3/25,M2/8,M1/11\n",
    "Job,Step 1,Step 2,Step 3\nA,13(M2),22(M1),9(M3)\nB,17(M1),14(M3),\nC,25(M3),8(M2),11(M1)\n",
    "Job,Step 1,Step 2,Step 3\nA,M2-13,M1-22,M3-9\nB,M1-17,M3-14,\nC,M3-25,M2-8,M1-11\n",
    "Job\tMachine Sequence\tProcessing Times\n1\t2, 1, 3\tp21=13, p11=22, p31=9\n"
    "2\t1, 3\tp12=17, p32=14\n3\t3, 2, 1\tp33=25, p23=8, p13=11\n",
    "Job,Route\nA,M2:13;M1:22;M3:9\nB,M1:17;M3:14\nC,M3:25;M2:8;M1:11\n",
    "Job;Routing\nA;M2(13), M1(22), M3(9)\nB;M1(17), M3(14)\nC;M3(25), M2(8), M1(11)\n",
    "Job,Operations\nA,M2(13)-M1(22)-M3(9)\nB,M1(17)-M3(14)\nC,M3(25)-M2(8)-M1(11)\n",
    "Job,Route\nA,M2 13 min → M1 22 min → M3 9 min\nB,M1 17 min → M3 14 min\n"
    "C,M3 25 min → M2 8 min → M1 11 min\n",
    'job,ops\nA,"[(M2, 13), (M1, 22), (M3, 9)]"\nB,"[(M1, 17), (M3, 14)]"\n'
    'C,"[(M3, 25), (M2, 8), (M1, 11)]"\n',
    "A: M2(13) M1(22) M3(9)\nB: M1(17) M3(14)\nC: M3(25) M2(8) M1(11)\n",
    "Job A: M2[13] -> M1[22] -> M3[9]\nJob B: M1[17] -> M3[14]\nJob C: M3[25] -> M2[8] -> M1[11]\n",
    "A: (M2, 13), (M1, 22), (M3, 9)\nB: (M1, 17), (M3, 14)\nC: (M3, 25), (M2, 8), (M1, 11)\n",
    "job,route,times\nA,M2-M1-M3,13-22-9\nB,M1-M3,17-14\nC,M3-M2-M1,25-8-11\n",
    'job,machines,durations\nA,"M2,M1,M3","13,22,9"\nB,"M1,M3","17,14"\nC,"M3,M2,M1","25,8,11"\n',
    "job,sequence,M1,M2,M3\nA,M2>M1>M3,22,13,9\nB,M1>M3,17,,14\nC,M3>M2>M1,11,8,25\n",
    "job,route,M1,M2,M3\nA,2-1-3,22,13,9\nB,1-3,17,0,14\nC,3-2-1,11,8,25\n",
    "job,route,time 1,time 2,time 3\nA,M2;M1;M3,13,22,9\nB,M1;M3,17,14,\nC,M3;M2;M1,25,8,11\n",
]
BLOCKS = [
    "Processing times\njob,O1,O2,O3\nA,13,22,9\nB,17,14,\nC,25,8,11\n\n"
    "Machines\njob,O1,O2,O3\nC,M3,M2,M1\nA,M2,M1,M3\nB,M1,M3,\n",
    "Machine order\nM2 M1 M3\nM1 M3 M2\nM3 M2 M1\n\nTimes\n13 22 9\n17 14 0\n25 8 11\n",
    '{"times": [[13, 22, 9], [17, 14], [25, 8, 11]], "machines": [[2, 1, 3], [1, 3], [3, 2, 1]]}',
    '{"name": "x", "n_jobs": 3, "n_machines": 3, "duration_matrix": [[13, 22, 9], [17, 14, 0],'
    ' [25, 8, 11]], "machines_matrix": [[2, 1, 3], [1, 3, 2], [3, 2, 1]]}',
    "jobs = [[(2, 13), (1, 22), (3, 9)], [(1, 17), (3, 14)], [(3, 25), (2, 8), (1, 11)]]",
    '{"A": [["M2", 13], ["M1", 22], ["M3", 9]], "B": [["M1", 17], ["M3", 14]],'
    ' "C": [["M3", 25], ["M2", 8], ["M1", 11]]}',
    '{"machines": ["M1", "M2", "M3"], "jobs": ['
    '{"id": "A", "operations": [{"machine": "M2", "duration": 13},'
    ' {"machine": "M1", "duration": 22},'
    ' {"machine": "M3", "duration": 9}]},'
    '{"id": "B", "operations": [{"machine": "M1", "duration": 17},'
    ' {"machine": "M3", "duration": 14}]},'
    '{"id": "C", "operations": [{"machine": "M3", "duration": 25},'
    ' {"machine": "M2", "duration": 8},'
    ' {"machine": "M1", "duration": 11}]}]}',
    '[{"job": "A", "machines": ["M2", "M1", "M3"], "times": [13, 22, 9]},'
    ' {"job": "B", "machines": ["M1", "M3"], "times": [17, 14]},'
    ' {"job": "C", "machines": ["M3", "M2", "M1"], "times": [25, 8, 11]}]',
    "3 3\n1 13 0 22 2 9\n0 17 2 14\n2 25 1 8 0 11\n",
    "3,3\n2,13,1,22,3,9\n1,17,3,14,2,0\n3,25,2,8,1,11\n",
    "3\n3\n1 13 0 22 2 9\n0 17 2 14\n2 25 1 8 0 11\n",
    "1 13 0 22 2 9\n0 17 2 14\n2 25 1 8 0 11\n",
    "3 3\n3 1 13 0 22 2 9\n2 0 17 2 14\n3 2 25 1 8 0 11\n",
    "3 3\n1 13 0 22 2 9 -1 -1\n0 17 2 14 -1 -1\n2 25 1 8 0 11 -1 -1\n",
    "3 3\n1 13 0 22\n2 9\n0 17 2 14\n1 0\n2 25 1 8\n0 11\n",
    "3 3\n2 1 3\n1 3 2\n3 2 1\n\n13 22 9\n17 14 0\n25 8 11\n",
    "13 22 9\n17 14 0\n25 8 11\n\n2 1 3\n1 3 2\n3 2 1\n",
    "3 3\nTimes\n13 22 9\n17 14\n25 8 11\nMachines\n2 1 3\n1 3\n3 2 1\n",
]


def found(content):
    """Machines that a file only numbers get an M."""
    named = routes(general(content)).values()
    return [
        " > ".join("M" * step[0].isdigit() + step for step in own.split(" > "))
        .replace("|", "|M")
        .replace("MM", "M")
        for own in named
    ]


@pytest.mark.parametrize("text", LONG_FORMS + JOB_ROWS + BLOCKS)
def test_a_job_shop(text):
    assert found(text) == JOB_SHOP


@pytest.mark.parametrize(
    "text",
    [
        "job,step,machine,duration\nA,1,M1,4\nA,1,M2,6\nA,2,M3,5\nB,1,M2,7\nB,2,M1,5\nB,2,M3,8\n",
        "job,operation,machine,time\nA,Cut,M1,4\nA,Cut,M2,6\nA,Weld,M3,5\nB,Weld,M2,7\n"
        "B,Cut,M1,5\nB,Cut,M3,8\nB,Cut,M2,0\n",
        "Job,Operation,M1,M2,M3\nA,1,4,6,\nA,2,,,5\nB,1,0,7,0\nB,2,5,-,8\n",
        "Job,Op,M1,M2,M3\nJ1,O11,4,6,X\n,O12,X,X,5\nJ2,O21,inf,7,inf\n,O22,5,-,8\n",
        "job,step,machine 1,time 1,machine 2,time 2\nA,1,M1,4,M2,6\nA,2,M3,5,,\nB,1,M2,7,,\n"
        "B,2,M1,5,M3,8\n",
        "job,route\nA,M1(4)/M2(6) -> M3(5)\nB,M2(7) -> M1(5) or M3(8)\n",
        'job,op 1,op 2\nA,"M1(4), M2(6)",M3(5)\nB,M2(7),M1(5)|M3(8)\n',
        "job,step,options\nA,1,M1:4;M2:6\nA,2,M3:5\nB,1,M2:7\nB,2,M1:5;M3:8\n",
        "job,step,machines,times\nA,1,M1;M2,4;6\nA,2,M3,5\nB,1,M2,7\nB,2,M1;M3,5;8\n",
        "2 3\n2 2 1 4 2 6 1 3 5\n2 1 2 7 2 1 5 3 8\n",
        "2 3 1.5\n2\n2 0 4 1 6\n1 2 5\n2\n1 1 7\n2 0 5 2 8\n",
        '{"jobs": [{"name": "A", "operations": [{"M1": 4, "M2": 6}, {"M3": 5}]},'
        ' {"name": "B", "operations": [{"M2": 7}, {"M1": 5, "M3": 8}]}]}',
        '{"machines": 3, "jobs": [[[{"machine": 1, "processing": 4},'
        ' {"machine": 2, "processing": 6}],'
        ' [{"machine": 3, "processing": 5}]], [[{"machine": 2, "processing": 7}],'
        ' [{"machine": 1, "processing": 5}, {"machine": 3, "processing": 8}]]]}',
        '[{"job": "A", "steps": [{"id": 1, "options": [{"machine": "M1", "time": 4},'
        ' {"machine": "M2", "time": 6}]}, {"id": 2, "options": [{"machine": "M3", "time": 5}]}]},'
        ' {"job": "B", "steps": [{"id": 1, "times": {"M2": 7}},'
        ' {"id": 2, "times": {"M1": 5, "M3": 8}}]}]',
    ],
)
def test_a_flexible_shop(text):
    assert found(text) == FLEXIBLE


@pytest.mark.parametrize(
    "header, cells",
    [
        ("machine", ["M1;M2", "M3", "M2", "M1;M3"]),
        ("machine", ["M1/M2", "M3", "M2", "M1 / M3"]),
        ("machines", ["[1 2]", "[3]", "[2]", "[1 3]"]),
        ("machine", ["M1 or M2", "M3", "M2", "M1|M3"]),
        ("eligible machines", ["\"['M1', 'M2']\"", "['M3']", "M2", '"M1, M3"']),
        ("machine,alternate machine", ["M1,M2", "M3,", "M2,", "M1,M3"]),
        ("machine 1,machine 2", ["M1,M2", "M3,", "M2,", "M1,M3"]),
        ("M1,M2,M3", ["1,1,0", "0,0,1", "0,1,0", "1,0,1"]),
        ("M1,M2,M3", ["x,x,", ",,x", ",x,", "x,,x"]),
    ],
)
def test_a_choice_of_machines_with_one_time(header, cells):
    rows = zip(["A,1,4", "A,2,5", "B,1,7", "B,2,8"], cells)
    assert found("\n".join([f"job,step,duration,{header}", *map(",".join, rows)])) == CHOICES


def test_a_choice_within_a_route_or_within_json():
    assert found("job,route,times\nA,M1/M2 > M3,4;5\nB,M2 > M1/M3,7;8\n") == CHOICES
    assert found("job,route\nA,M1/M2(4) -> M3(5)\nB,M2(7) -> M1/M3(8)\n") == CHOICES
    steps = '[{"machines": ["M1", "M2"], "time": 4}, {"machines": ["M3"], "time": 5}]'
    assert found(f'[{{"job": "A", "operations": {steps}}}]') == CHOICES[:1]


@pytest.mark.parametrize("title", ["Machines", "Routing", "Sheet2"])
def test_times_and_machines_on_two_sheets(title):
    times = [["job", "O1", "O2", "O3"], ["A", 13, 22, 9], ["B", 17, 14], ["C", 25, 8, 11]]
    machines = [times[0], ["A", "M2", "M1", "M3"], ["B", "M1", "M3"], ["C", "M3", "M2", "M1"]]
    assert found(workbook(**{title: machines, "Times": times})) == JOB_SHOP


def test_times_by_machine_beside_a_list_of_steps():
    times = "job,M1,M2,M3\nA,22,13,9\nB,17,,14\nC,11,8,25\n"
    steps = listed("job,step,machine", "{j},{s},{m}", ROWS[::-1])
    assert list(routes(general(times_csv=times, routes_csv=steps)).values()) == JOB_SHOP


def test_a_name_with_a_slash_is_one_machine():
    assert routes(general("job,machine,time\nA,Cut/Trim,3\nA,Saw (big),2\n")) == {
        "A": "Cut/Trim 3 > Saw (big) 2"
    }


@pytest.mark.parametrize(
    "text",
    [
        "job,Cut,Weld\nmachines,2,1\nA,3,4\nB,5,6\n",
        "job,Cut,Weld\nA,3,4\nB,5,6\n\nMachines per stage,2,1\n",
        "job,Cut,Weld\nA,3,4\nB,5,6\n\nstage,count\nCut,2\nWeld,1\n",
    ],
)
def test_machines_by_stage(text):
    assert routes(general(text))["B"] == "Cut 1 5|Cut 2 5 > Weld 6"


def test_due_dates_under_a_job_shop():
    shop = general("2 2\n0 3 1 4\n1 5 0 6\n\nDue dates\n9 12\n")
    assert (routes(shop)["2"], list(shop.view().due)) == ("2 5 > 1 6", [9, 12])


def test_a_step_that_comes_again_is_no_alternative():
    shop = general("job,operation,machine,time\nA,Test,T1,1\nA,Cut,Saw,2\nA,Test,T2,3\n")
    assert routes(shop) == {"A": "T1 1 > Saw 2 > T2 3"} and "further step" in notes(shop)


@pytest.mark.parametrize(
    "text, words",
    [
        ("3 2\n0 3 1 4\n1 5 0 6\n", "line 1: it announces 3 jobs, but 2 follow"),
        ("3 2\n0 3 1 4\n1 5 0\n0 1 1 1\n", "line 3: each operation has a machine and a time"),
        ("3 2\n0 3 1 4\n1 5 7 6\n0 1 1 1\n", "line 3: '7' is none of the 2 machines"),
        ("3 2\n0 3 1 4\n1 x 0 6\n0 1 1 1\n", "line 3: 'x' in column 'time' is not a number"),
        ("3 2\n0 3 1 4\n1 -5 0 6\n0 1 1 1\n", "line 3: '-5' in column 'time' is negative"),
        ("3 2\n0 3 1 4\n2 5 0 6\n0 1 1 1\n", "numbered 0 to 2"),
        ("2 2 1\n2 1 1 4 1 2 5\n2 0 1 1 5\n", "line 3: step 1 of 2 has no machine"),
        ("2 2 1\n2 1 1 4 1 2 5\n3 1 1 5 1 2 3\n", "line 3: step 3 of 3 has no machine"),
        ("2 2 1\n2 1 1 4 1 2 5\n1 1 1 5 1 2 3\n", "line 3: the count of 1 steps does not match"),
        ("2 2 1\n2 1 1 4 1 2 5\n1 1 9 5\n", "line 3: step 1 names none of the 2 machines"),
        ("2 999999999\n0 3 1 4\n1 5 0 6\n", "exceed a shop's limit"),
        ("job,step,machine,duration\nA,1,M1,3\nA,2,,4\n", "line 3: step '2' has a time, but no"),
        ("job,step,machine,duration\nA,1,M1,3\nA,1,M1,4\n", "line 3: step '1' has this machine"),
        ("job,step,machine,duration\nA,1,M1,3\nA,2,M2\n", "line 3: the header has 4 cells"),
        ("job,step,machine\nA,1,M1\nA,2,M2\n", "no column of durations among 'job', 'step'"),
        ("job,route\nA,M1(3) -> M2(4)\nB,M1(3) -> M2\nC,M2(1)\n", "line 3: 'M1(3) -> M2' in"),
        ("job,route,times\nA,M1>M2,3;4\nB,M2>M1,3\n", "line 3: this job has 2 machines, but 1"),
        ("job,route,M1,M2\nA,M1>M2,3,4\nB,M2,3,4\n", "line 3: the route leaves out column 'M1'"),
        ("job,op,M1,M2\nA,1,3,4\nA,2,,\n", "line 3: this step has a time on no machine"),
        ("job,machine,run time,process time,duration\nA,M,1,2,3\n", "could both be"),
    ],
)
def test_refusals_name_the_place_and_the_cause(text, words):
    message = refusal(general, text)
    assert message.startswith("in.csv") and words in message and "mpsched shop" not in message
