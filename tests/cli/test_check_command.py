import json

import pytest


@pytest.fixture
def jobs(tmp_path):
    path = tmp_path / "jobs.txt"
    path.write_text("9 0 0\n1 1 9\n")
    return path


def test_violations_give_exit_status_1(cli, jobs):
    run = cli("check", jobs, "-", "--columns", "p,r,q", input="job,start,end\n1,0,9\n2,1,2\n")
    assert run.returncode == 1
    assert run.stdout.startswith("infeasible: 1 violation\n  line 3: job 2 starts at 1")


def test_a_feasible_schedule_gets_its_value_and_gap(cli, jobs):
    plan = "job,machine,start\n1,lathe,0\n2,lathe,9\n"
    run = cli("check", jobs, "-", "--columns", "p,r,q", "--json", input=plan)
    verdict = json.loads(run.stdout)
    assert (run.returncode, verdict["makespan"], verdict["lower_bound"]) == (0, 19, 11)
    assert verdict["gap"] == pytest.approx(8 / 11)


def test_a_bare_list_needs_to_be_told_the_problem(cli):
    order = "Table Chair Shelf Desk Stool Bench Bed Chest"
    refused = cli("check", "examples/shop.csv", "-", input=order)
    assert refused.returncode == 2 and "--problem" in refused.stderr
    run = cli("check", "examples/shop.csv", "-", "--problem", "flowshop", input=order)
    assert run.returncode == 0 and "makespan" in run.stdout
