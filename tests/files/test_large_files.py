"""A file reads the same row by row, in bulk, and in bulk parsed by numpy."""

import random
from datetime import datetime, timedelta

import pytest
from reading import jobs, shop, single

from mpsched import InputError
from mpsched.files.grids import delimited
from mpsched.files.grids.grid import Bulk
from mpsched.files.grids.load import read_grids

CELLS = {
    "short": lambda rng: str(rng.randrange(100)),
    "any length": lambda rng: str(rng.randrange(10 ** rng.randint(1, 15))),
    "signed": lambda rng: str(rng.randrange(-999, 999) / rng.choice([1, 1, 4])).removesuffix(".0"),
    "padded": lambda rng: f"{rng.randrange(1000):04d}",
    "decimal": lambda rng: str(rng.randrange(10**5) / rng.choice([1, 10, 100])).removesuffix(".0"),
    "three places": lambda rng: f"{rng.randrange(1000, 10**5) / 1000:.3f}",
    "long decimal": lambda rng: repr(rng.uniform(1, 100)),
}
NAMES = ["{}", "{}0", "0{}", "J{}", "è{}", '"J{}"', '"J, {}"']
ODD_CELLS = ["", "x", "-1", "1e2", " 7 ", "1.", ".5", "1.2.3", '"4"', '"4', "4\n", "5 6", "9" * 19]
ODD_CELLS += ["-", "--1", "1-", "-.5", "-0"]


@pytest.fixture
def outcomes(monkeypatch, backend):
    """Reads a text row by row, and then in short bulks."""
    monkeypatch.setattr(delimited, "TAIL_CHARACTERS", 100)
    monkeypatch.setattr(delimited, "BULK_CHARACTERS", 150)
    monkeypatch.setattr(delimited, "wants_numpy", lambda characters: backend == "numpy")

    def outcome(read, text, head_rows):
        monkeypatch.setattr(delimited, "HEAD_ROWS", head_rows)
        try:
            problem = read(text)
        except InputError as error:
            return str(error)
        return jobs(problem), problem.scale, list(problem.job_names), problem.notes

    return lambda read, text: (outcome(read, text, 10**6), outcome(read, text, 20))


def random_table(rng, header):
    separator = rng.choice([",", ",", ", ", ";", "\t", " ", "   "])
    kinds = rng.choices(list(CELLS.values()), k=3)
    name = rng.choice(NAMES)
    rows = [[name.format(job), *(kind(rng) for kind in kinds)] for job in range(1, 81)]
    if separator == ";" and rng.random() < 0.5:
        rows = [[cell.replace(".", ",") for cell in row] for row in rows]
    row = rng.choice(rows[25:])
    change = rng.randrange(8)
    if change < 2:
        row[rng.randrange(4)] = rng.choice(ODD_CELLS)
    elif change == 2:
        row[:] = rng.choice([[], row[:3], [*row, "1"], ["# 1", "2", "3", "4"], rows[0], header])
    return "".join(separator.join(row) + "\n" for row in [header, *rows])


@pytest.mark.once
@pytest.mark.parametrize(
    "read, header", [(single, ["job", "r", "p", "d"]), (shop, ["job", "M1", "M2", "M3"])]
)
def test_bulk_changes_nothing(outcomes, read, header):
    rng = random.Random(1)
    for _ in range(40):
        text = random_table(rng, header)
        by_row, in_bulk = outcomes(read, text)
        assert in_bulk == by_row, text


DATES = [
    "{0:%Y-%m-%d %H:%M}",
    "{0:%Y-%m-%dT%H:%M:%S}Z",
    "{0:%Y-%m-%d %H:%M}+02:00",
    "{0:%Y-%m-%d}",
    "{0:%d.%m.%Y %H:%M}",
    "{0.month}/{0.day}/{0:%y} {0.hour}:{0:%M}",
    "{0.month}/{0.day}/{0.year} {0:%I:%M %p}",
    "{0.year}-{0.month}-{0.day}",
    "{0.day} {0:%b %Y %H:%M}",
    "{0:%b %d %Y}",
]


@pytest.mark.once
@pytest.mark.parametrize("spelling", DATES)
def test_dates_in_bulk_are_the_same_moments(outcomes, spelling):
    rng = random.Random(2)
    moments = [datetime(2027, 1, 13) + timedelta(minutes=rng.randrange(10**6)) for _ in range(60)]
    moments[0] = datetime(2027, 1, 13)
    rows = [f"{spelling.format(each)},{' ' * (each.day % 9 == 0)}5\n" for each in moments]
    by_row, in_bulk = outcomes(single, "r,p (min)\n" + "".join(rows))
    step = timedelta(minutes=1) if "%M" in spelling else timedelta(days=1)
    minutes = [(moment - moments[0]) // step * step // timedelta(minutes=1) for moment in moments]
    assert in_bulk == by_row and [job[0] for job in by_row[0]] == minutes
    rows[40] = spelling.format(datetime(2027, 2, 28, 10)).replace("28", "30") + ",5\n"
    by_row, in_bulk = outcomes(single, "r,p (min)\n" + "".join(rows))
    assert in_bulk == by_row and "line 42" in by_row


def test_a_large_clean_file_is_held_in_bulk(tmp_path):
    count = 100_000
    path = tmp_path / "large.csv"
    path.write_text("job,r,p\n" + "".join(f"{job},{3 * job},7\n" for job in range(1, count + 1)))
    rows = read_grids(path)[0].rows
    assert sum(row.count for row in rows if isinstance(row, Bulk)) > 0.99 * count
    problem = single(path.read_bytes())
    assert problem.job_names.labels == range(1, count + 1)
    assert list(problem.ticks[0]) == list(range(3, 3 * count + 1, 3))
