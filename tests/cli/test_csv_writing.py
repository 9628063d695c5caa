import csv
import io
import os
import random
import stat

import pytest

import mpsched
from mpsched import kernels
from mpsched.files.write import csv_writer
from mpsched.files.write.output import Output
from mpsched.model.units import Scale


@pytest.mark.parametrize("places", [0, 1, 3, 4, 5, 8, 17, 18])
def test_numbers_are_written_exactly(places, backend):
    rng = random.Random(places)
    values = [0, 1, -1, 9999, 10_000, 10**8, 10**18, -(10**18), 10**12 + 1]
    values += [rng.randint(-999, 999) * 10 ** rng.randint(0, 15) for _ in range(200)]
    values += [rng.randrange(10 ** rng.randint(1, 18)) for _ in range(200)]
    scale, column = Scale(10**places), kernels.load(backend).column(values)
    written = csv_writer.rows([csv_writer.Numbers(column, scale), csv_writer.Numbers(column)])
    assert written.decode() == "".join(f"{scale.text(value)},{value}\n" for value in values)


def test_names_are_never_formulas_and_stay_distinct():
    names = ["=1+1", "'=1+1", "+a", "-a", "@a", " =a", "\ta", 'a,"b"', "a;=b", "a\nb", "it's"]
    text = csv_writer.rows([list(map(csv_writer.text_cell, names))]).decode()
    cells = [cell for (cell,) in csv.reader(io.StringIO(text, newline=""))]
    assert len(set(cells)) == len(names)
    assert not any(cell.lstrip()[0] in "=+-@" for cell in cells)
    assert cells[-4:] == names[-4:]


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    def chunks():
        yield b"half"
        raise OSError(28, "No space left on device")

    path = tmp_path / "plan.csv"
    path.write_text("old")
    with pytest.raises(mpsched.MpschedError, match="No space left"):
        Output(str(path)).write(chunks())
    assert path.read_text() == "old" and os.listdir(tmp_path) == ["plan.csv"]


@pytest.mark.skipif(os.name != "posix", reason="needs links and modes")
def test_a_link_and_the_mode_of_its_file_survive(tmp_path):
    real, link = tmp_path / "real.csv", tmp_path / "link.csv"
    real.write_text("old")
    real.chmod(0o640)
    link.symlink_to(real)
    Output(str(link)).write([b"new"])
    assert link.is_symlink() and real.read_text() == "new"
    assert stat.S_IMODE(real.stat().st_mode) == 0o640
