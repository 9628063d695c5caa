"""Text that is not UTF-8."""

import pytest
from click.testing import CliRunner
from reading import jobs, notes, refusal, shop, single

from mpsched.cli import main
from mpsched.cli.batch import batch
from mpsched.cli.check import check
from mpsched.cli.flowshop import flowshop
from mpsched.cli.single import single as single_command


@pytest.mark.parametrize(
    "encoding, name",
    [
        ("shift_jis", "ポンプ"),
        ("gbk", "東亅"),
        ("big5", "四會"),
        ("cp1250", "Łożysko"),
        ("cp437", "Tür"),
    ],
)
def test_a_given_encoding_keeps_the_names(encoding, name):
    problem = single(f"job|p\n{name}|5\n".encode(encoding), encoding=encoding)
    assert list(problem.job_names) == [name] and problem.notes == []
    assert (
        list(shop(f"job|{name}|M\nA|5|6\n".encode(encoding), encoding=encoding).machine_names)[0]
        == name
    )


def test_a_bar_inside_a_japanese_character_separates_nothing():
    content = "job|r|p\nポンプ|1|5\nポール|2|7\n".encode("shift_jis")
    assert content.count(b"|") > 6
    problem = single(content)
    assert jobs(problem) == [[1, 5, 0], [2, 7, 0]] and list(problem.job_names)[0] == "ポンプ"


@pytest.mark.parametrize(
    "encoding, name",
    [
        ("cp1252", "Tür"),
        ("cp1252", "Bob’s"),
        ("cp1251", "Вал"),
        ("cp932", "歯車"),
        ("utf-16-le", "A"),
    ],
)
def test_a_guess_names_the_option(encoding, name):
    problem = single(f"job,p\n{name},5\n".encode(encoding))
    assert list(problem.job_names) == [name] and "--encoding" in notes(problem)


def test_a_refusal_after_a_guess_names_the_option():
    assert "--encoding" in refusal(single, "job|r|p\n四會|1|5\nA|2|7\n".encode("big5"))


@pytest.mark.parametrize("encoding", ["klingon", "hex", "", 5, "ascii"])
def test_an_encoding_that_cannot_serve_is_refused(encoding):
    assert "--encoding" in refusal(single, "job,p\nTür,5\n", encoding=encoding)


def test_a_byte_order_mark_outranks_the_option():
    assert list(single("job,p\nTür,5\n".encode("utf-16"), encoding="gbk").job_names) == ["Tür"]


@pytest.mark.parametrize(
    "command, text",
    [(single_command, "job|p\n四會|5\nA|7\n"), (flowshop, "job|M1|M2\n四會|5|1\nA|7|2\n")],
)
def test_every_command_takes_the_encoding(command, text, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in.csv").write_bytes(text.encode("big5"))
    (tmp_path / "order.txt").write_bytes("A\n四會\n".encode("big5"))
    for each, arguments in [
        (command, "in.csv --start order.txt -a auto -p 1 -o plan.csv"),
        (check, "in.csv plan.csv"),
        (check, f"in.csv order.txt --problem {command.name}"),
        (batch, f"{command.name} in.csv -p 1 -o results.csv"),
    ]:
        outcome = CliRunner().invoke(main, f"{each.name} {arguments} --encoding big5")
        assert outcome.exit_code == 0, outcome.exception
    assert "四會" in (tmp_path / "plan.csv").read_text(encoding="utf-8")
