"""A job shop or parallel machines are never solved as something simpler."""

import pytest
from reading import jobs, notes, refusal, shop, single, workbook

TIMES = [["job", "O1", "O2", "O3"], ["A", 6, 9, 4], ["B", 8, 5, 7], ["C", 10, 4, 6]]


@pytest.mark.parametrize(
    "text",
    [
        "job,M1,T1,M2,T2\nA,1,5,2,6\nB,2,7,1,8\n",
        "job,op1_machine,op1_time,op2_machine,op2_time,due\nA,1,5,2,6,9\nB,2,7,1,8,9\n",
        "job,Time 1,Machine 1,Time 2,Machine 2\nA,5,Saw,6,Mill\nB,7,Mill,8,Saw\n",
        "job,p1,p2,m1,m2\nA,5,6,1,2\nB,7,8,2,1\n",
        "Auftrag;Maschine 1;Zeit 1;Maschine 2;Zeit 2\nA;1;5;2;6\nB;2;7;1;8\n",
        "job,Step 1,Time 1,Step 2,Time 2\nA,Saw,5,Mill,6\nB,Mill,7,Saw,8\n",
        "job,M1,M2,Route\nA,5,6,M1-M2\nB,7,8,M2-M1\n",
        "job,Saw,Mill,Path\nA,5,6,Saw > Mill\nB,7,8,Mill > Saw\n",
        'job,X,Y,Z,Sequence\nA,5,6,7,"1,2,3"\nB,7,8,9,"3,1,2"\n',
        "job,first,second\nA,M1(5),M2(6)\nB,M2(7),M1(8)\n",
        "11 12 13\n14 15 16\n17 18 19\n1 2 3\n3 1 2\n2 3 1\n",
        "2 2\nMachines\n1 2\n2 1\nTimes\n5 6\n7 8\n",
        "job,O1,O2\nA,5,6\nB,7,8\n\nRouting\njob,O1,O2\nA,Saw,Mill\nB,Mill,Saw\n",
        "job,O1,O2,,job,O1,O2\nA,5,6,,A,M1,M2\nB,7,8,,B,M2,M1\n",
        '{"durations": [[5, 6], [7, 8]], "machines": [[0, 1], [1, 0]]}',
        '{"duration_matrix": [[5, 6], [7, 8]], "machines_matrix": [[0, 1], [1, 0]]}',
        "[[[0, 5], [1, 6]], [[1, 7], [0, 8]]]",
        '[{"id": 1, "machines": [1, 2], "times": [5, 6]}, {"id": 2, "machines": [2, 1], '
        '"times": [7, 8]}]',
        "job,machine,p\nA,X,1\nA,Y,2\nB,Y,3\nB,Z,4\nC,Z,5\nC,X,6\n",
        "job,machine,p\nA,X,1\nA,Y,2\nA,X,3\n",
        "job,duration,Allowed machines\nA,5,M1;M2\nB,7,M2\n",
        "job,duration,eligible\nA,5,1 2\nB,7,2\n",
        "Auftrag,Dauer,Mögliche Maschinen\nA,5,Säge/Fräse\nB,7,Säge\n",
        "job,duration,machine\nA,5,M1/M2\nB,7,M1/M2\n",
        "job,duration,machine\nA,5,Saw\nB,7,Mill\n",
        "job,duration,M1,M2\nA,5,1,0\nB,7,1,1\n",
        "job,step,machine,p\nA,1,X,5\nA,1,Y,6\nB,1,X,7\nB,1,Y,8\n",
        "job,stage,machine,p\nA,1,X,5\nA,2,Z,6\nB,1,Y,7\nB,2,Z,8\n",
        "job,Cut,Weld\nA,5,6\nB,7,8\nMachines,2,3\n",
        "job,Cut,Weld\nA,5,6\nB,7,8\n\nMachine,Count\nCut,2\nWeld,1\n",
        '{"machines_per_stage": [2, 1], "times": [[5, 6], [7, 8], [9, 4]]}',
    ],
)
def test_flowshop_names_the_right_command(text):
    assert "mpsched shop" in refusal(shop, text)


@pytest.mark.parametrize(
    "text",
    [
        "job,p,Compatible Machines\nA,5,M1|M2\nB,7,M2\n",
        "job,p,Can run on\nA,5,Saw or Mill\nB,7,Saw\n",
        "job,p,machine\nA,5,1\nB,7,2\n",
        "job,p,machines\nA,5,M1;M2\nB,7,M1;M2\n",
        "job,p,M1,M2\nA,5,x,\nB,7,x,x\n",
        "job,total time,route\nA,5,Saw>Mill\nB,7,Mill>Saw\n",
        "Machines: 3\njob,p\nA,5\nB,7\n",
        '{"machines": 2, "processing_times": [5, 7, 9]}',
        '{"machines": ["X", "Y"], "jobs": [{"p": 5}, {"p": 7}, {"p": 9}]}',
        '[{"p": 5, "machines": ["X", "Y"]}, {"p": 7, "machines": ["X"]}]',
    ],
)
def test_single_names_the_right_command(text):
    assert "mpsched shop" in refusal(single, text)


@pytest.mark.parametrize("instance", [None, "Times"])
@pytest.mark.parametrize(
    "title, rows",
    [
        ("Sheet2", [TIMES[0], ["A", 1, 2, 3], ["B", 3, 1, 2], ["C", 2, 3, 1]]),
        ("Machines", [[0, 1, 2], [2, 0, 1], [1, 2, 0]]),
        (
            "Folge",
            [TIMES[0], ["A", "M1", "M2", "M3"], ["B", "M3", "M1", "M2"], ["C", "M2", "M3", "M1"]],
        ),
        (
            "Ways",
            [
                ["job", "way"],
                ["A", "Saw>Mill>Pack"],
                ["B", "Mill>Saw>Pack"],
                ["C", "Saw>Mill>Pack"],
            ],
        ),
        ("Steps", [["job", "machine"], *zip("AABBCC", "XYYXXY")]),
    ],
)
def test_a_sheet_of_routes(title, rows, instance):
    assert "mpsched shop" in refusal(
        shop, workbook(Times=TIMES, **{title: rows}), instance=instance
    )


def test_a_sheet_with_one_route_for_all_is_a_flow_shop():
    routes = [TIMES[0], *([job, 1, 2, 3] for job in "ABC")]
    assert jobs(shop(workbook(Times=TIMES, Routes=routes))) == [row[1:] for row in TIMES[1:]]


@pytest.mark.parametrize(
    "text",
    [
        "job,M1,T1,M2,T2\nA,1,5,2,6\nB,1,7,2,8\n",
        "job,Mill,Saw,Route\nA,6,5,Saw>Mill\nB,8,7,Saw>Mill\n",
        "job,machine,p\nA,Cut/Trim,5\nA,Weld,6\nB,Cut/Trim,7\nB,Weld,8\n",
        "job,step,operator,p\nA,1,Ann,5\nA,2,Bo,6\nB,1,Bo,7\nB,2,Ann,8\n",
    ],
)
def test_one_route_is_a_flow_shop_however_it_is_written(text):
    assert jobs(shop(text)) == [[5, 6], [7, 8]]


def test_one_named_machine_is_one_machine():
    problem = single("job,p,machine\nA,5,Saw\nB,7,Saw\n")
    assert problem.jobs == 2 and "'machine' is ignored" in notes(problem)


def test_columns_can_set_the_machines_aside():
    assert single("job,p,machine\nA,5,1\nB,7,2\n", columns="job,p,-").jobs == 2
