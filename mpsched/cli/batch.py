"""`mpsched batch`: solve every instance of many files."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from functools import partial
from itertools import chain
from typing import Any

import click

from ..batch.campaign import Campaign, make_folder
from ..batch.cluster import solve_on_cluster
from ..batch.local import solve_locally
from ..batch.results import ResultsFile, ResultsStream
from ..batch.tasks import BatchSettings
from ..files.text.decoding import check_encoding
from ..files.write.output import STANDARD_STREAM, csv_output
from ..model.errors import InputError, MpschedError
from ..model.run_options import whole_number
from ..solvers.choice import FLOWSHOP_SOLVERS, SHOP_SOLVERS, SINGLE_SOLVERS
from . import console, options
from .batch_display import BatchDisplay

EXAMPLES = """\b
Examples:
  mpsched batch single weeks/*.csv -o results.csv --schedules plans
  mpsched batch flowshop tai20_5.txt --permutation -t 60 -o results.csv
  mpsched batch shop weeks/* --objective late_jobs -o results.csv
  mpsched batch flowshop tai*.txt -o results.csv --scheduler tcp://127.0.0.1:8786
"""

batch_options = options.together(
    click.argument("files", metavar="PATH...", nargs=-1, required=True),
    click.option(
        "-o",
        "--output",
        default=STANDARD_STREAM,
        metavar="FILE",
        help="The results, as CSV. A file that exists is resumed.  [default: standard output]",
    ),
    click.option("--schedules", metavar="FOLDER", help="Write each schedule into this folder."),
    click.option("--scheduler", metavar="ADDRESS", help="Solve on this Dask scheduler's workers."),
    options.progress,
    options.quiet,
)


@click.group(epilog=EXAMPLES)
def batch() -> None:
    """Solve every instance of many files, several at a time, and write a row for each."""


@batch.command(epilog=EXAMPLES)
@batch_options
@options.objective("as for `single`")
@options.algorithm((*SINGLE_SOLVERS, *SHOP_SOLVERS))
@options.solver
@options.single_reader
def single(**settings: Any) -> None:
    """Solve instances for one machine."""
    _run("single", options.take_reader_options(settings), **settings)


@batch.command(epilog=EXAMPLES)
@batch_options
@options.objective("as for `flowshop`")
@options.algorithm((*FLOWSHOP_SOLVERS, *SHOP_SOLVERS))
@options.solver
@options.flowshop_solver
@options.flowshop_reader
def flowshop(**settings: Any) -> None:
    """Solve flow shops."""
    _run("flowshop", options.take_reader_options(settings), **settings)


@batch.command(epilog=EXAMPLES)
@batch_options
@options.objective("as for `shop`")
@options.algorithm(SHOP_SOLVERS)
@options.solver
@options.flowshop_solver
@options.tidy
@options.shop_reader
def shop(**settings: Any) -> None:
    """Solve job shops and factories.

    Each PATH is a file, a workbook or a folder of tables.
    """
    _run("shop", options.take_reader_options(settings), **settings)


def _run(
    command: str,
    reader_options: dict[str, Any],
    *,
    files: Sequence[str],
    output: str,
    schedules: str | None,
    scheduler: str | None,
    processes: int | None,
    progress: bool,
    quiet: bool,
    strict: bool,
    **solver_options: Any,
) -> None:
    """Run the batch `command`, from the checks of its options to its exit status."""
    check_encoding(reader_options["encoding"])
    options.refuse_split_moment(reader_options["now"], files)
    settings = BatchSettings(command, reader_options, solver_options, schedules is not None, strict)
    settings.check()
    if processes is not None:
        whole_number("processes", processes, 1)
    if output != STANDARD_STREAM:
        # On a second run, *.csv matches the results too.
        files = [file for file in files if os.path.realpath(file) != os.path.realpath(output)]
    if schedules is not None:
        files = [file for file in files if not _holds_only_schedules(file, schedules)]
    if not files:
        raise InputError(f"cannot write {output}: it is an input file; choose another name")
    if schedules is not None:
        make_folder(schedules)
    with _results(output, settings) as results:
        campaign = Campaign(files, settings, schedules, results)
        console.notes(dict.fromkeys(campaign.notes), quiet)
        with closing(BatchDisplay(campaign, progress, quiet)) as display:
            if scheduler is None:
                finished = solve_locally(campaign.waiting, settings, processes, display.note)
            else:
                if processes:
                    display.note("-p has no effect with --scheduler")
                finished = solve_on_cluster(campaign.waiting, settings, scheduler, display.note)
            with closing(finished):
                for instance, report in chain(campaign.unreadable, finished):
                    display.erase()
                    campaign.record(instance, report, display.note)
                    display.show(instance, report)
    if campaign.failed:
        raise MpschedError(f"{campaign.failed} of {campaign.total} failed; see the error column")


def _holds_only_schedules(path: str, folder: str) -> bool:
    same = os.path.isdir(path) and os.path.realpath(path) == os.path.realpath(folder)
    return same and all(name.endswith(".schedule.csv") for name in os.listdir(path))


@contextmanager
def _results(path: str, settings: BatchSettings) -> Iterator[ResultsFile | ResultsStream]:
    """Where the rows go. It is a failure if they end up elsewhere than at `path`."""
    output = csv_output(path)
    if path.lower().endswith(".gz"):
        raise InputError(f"cannot write {path}: results grow row by row, so they are not gzipped")
    if output.is_stream:
        yield ResultsStream(partial(console.deliver, output))
        return
    with closing(ResultsFile(output, str(settings))) as results:
        try:
            yield results
        finally:
            if results.path != path:
                console.notes([f"all rows are saved in {results.path}"])
    if results.path != path:
        raise MpschedError(f"{path} was replaced or removed while the batch ran")
