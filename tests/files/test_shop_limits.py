"""A shop that is too large is refused before the work of building it."""

import pytest
from reading import general

import mpsched
from mpsched.files.shops import build, limits, table_files

pytestmark = pytest.mark.once


def jobs(count):
    return "job,duration\n" + "".join(f"J{job},3\n" for job in range(count))


def matrix(count, mark=",", time="1"):
    names = [f"J{job}" for job in range(count)]
    return mark.join(["", *names]) + "".join(f"\n{name}{(mark + time) * count}" for name in names)


def pairs(count):
    return "from,to,time\n" + "".join(f"J{a},J{b},1\n" for a in range(count) for b in range(count))


def never(*_):
    raise AssertionError("the work was begun")


@pytest.mark.parametrize(
    "tables, words",
    [
        ({"jobs_csv": jobs(9900), "machines": 500}, "alternative machines .* 1,000,000"),
        ({"jobs_csv": jobs(40), "machines": 100_000}, "100,000 machines exceed .* 10,000"),
        ({"jobs_csv": jobs(1), "machines_csv": "machine,count\nM,10001\n"}, "machines.csv: 10,001"),
        (
            {"in_csv": "job,machine,duration\n" + "".join(f"J,M{at},1\n" for at in range(10_001))},
            "in.csv: 10,001 machines",
        ),
    ],
)
def test_too_many_machines_or_alternatives(monkeypatch, tables, words):
    monkeypatch.setattr(build, "job_operations", never)
    with pytest.raises(mpsched.LimitError, match=words):
        general(**tables)


@pytest.mark.parametrize("text", [matrix(1500), "from,to,time\n" + "A,B,1\n" * 2_000_001], ids="ab")
def test_too_many_changeovers_are_refused_before_the_file_is_parsed(monkeypatch, text):
    monkeypatch.setattr(table_files, "read_grids", never)
    with pytest.raises(mpsched.LimitError, match="setups.csv: .* 2,000,000 pairs"):
        general(setups_csv=text, jobs_csv=jobs(2))


@pytest.mark.parametrize("name", ["setups_csv", "setups_old_csv"])
@pytest.mark.parametrize(
    "table",
    [matrix, pairs, lambda count: matrix(count, ";", "1,5"), lambda _: "from,to,time\n*,*,4\n"],
)
def test_the_limit_on_pairs_is_the_same_in_every_form(monkeypatch, name, table):
    for module in (limits, table_files):
        monkeypatch.setattr(module, "MAX_PAIRS", 210 * 210)
    shop = general(jobs_csv=jobs(210), **{name: table(210)})
    assert len(shop.view().machines[0].changeovers) >= 210 * 209
    with pytest.raises(mpsched.LimitError, match="44,100 pairs"):
        general(jobs_csv=jobs(211), **{name: table(211)})


def test_changeovers_count_on_each_machine():
    with pytest.raises(mpsched.LimitError, match="each machine counted"):
        general(jobs_csv=jobs(150), setups_csv=matrix(150), machines=1000)
