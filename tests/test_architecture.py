"""The rules of docs/architecture.md. Those inside files/ are in files/test_pipe_floors.py."""

import ast
import subprocess
import sys
from collections import defaultdict
from functools import cache
from pathlib import Path

import pytest

PACKAGE = Path(__file__).resolve().parent.parent / "mpsched"
FLOORS = [
    "model", "kernels", "engine", "plans", "solvers", "generate", "files", "checker", "report",
    "api", "batch", "__init__", "cli", "__main__",
]  # fmt: skip
# Inside solvers/. A flow shop's search hands the time that it has left to `any_shop`.
SOLVER_FLOORS = [
    "__init__", "run", "choice", "rounds", "beam_width", "cost_rule", "rules", "single",
    "shifting", "general", "priced", "late_orders", "jobshop", "sequence", "any_shop", "flowshop",
]  # fmt: skip
PROBLEM_CLASSES, KINDS = {"SingleMachine", "FlowShop", "Shop"}, {"single", "flowshop", "shop"}
PROVING_MODULES = ("bound", "bounds", "capacity", "exact", "branching")

pytestmark = pytest.mark.once


@cache
def modules():
    """Each module's syntax tree, by its path inside the package, such as "model/shop"."""
    return {
        path.relative_to(PACKAGE).with_suffix("").as_posix(): ast.parse(path.read_bytes())
        for path in PACKAGE.rglob("*.py")
    }


def under(*folders):
    return [module for module in modules() if module.startswith(folders)]


def imports_of(module):
    """The package's modules that this one imports, also inside functions."""
    for node in ast.walk(modules()[module]):
        if isinstance(node, ast.ImportFrom) and node.level:
            source = Path(*module.split("/")[: -node.level], *(node.module or "").split("."))
            for name in (alias.name for alias in node.names):
                paths = [source / name, source / name / "__init__", source, source / "__init__"]
                yield next(path for path in map(Path.as_posix, paths) if path in modules())
        elif isinstance(node, (ast.Import, ast.ImportFrom)):
            names = [getattr(node, "module", alias.name) for alias in node.names]
            assert not any(name.startswith("mpsched") for name in names), f"{module} is absolute"


def floor_of(module):
    return FLOORS.index(module.split("/")[0])


def test_imports_run_down_the_floors():
    for module in modules():
        upward = [other for other in imports_of(module) if floor_of(other) > floor_of(module)]
        assert not upward, f"{module} imports {upward}"


def test_imports_run_down_the_floors_inside_solvers():
    floors = {module: SOLVER_FLOORS.index(module.split("/")[1]) for module in under("solvers/")}
    for module, floor in floors.items():
        upward = [other for other in imports_of(module) if floors.get(other, 0) > floor]
        assert not upward, f"{module} imports {upward}"


def test_no_specialist_for_several_machines_imports_another():
    folders = {"solvers/flowshop/", "solvers/jobshop/", "solvers/sequence/"}
    for folder in folders:
        imported = {other for module in under(folder) for other in imports_of(module)}
        assert not imported.intersection(under(*folders - {folder})), folder


def is_bound_or_proof(module, function):
    """It raises the search's bound, or is the way in to a module of bounds or an exact search."""
    words = words_in(function)
    is_entry = not function.name.startswith("_") and bool(words & {"Budget", "Run"})
    return "raise_bound" in words or (is_entry and module.endswith(PROVING_MODULES))


def test_every_bound_and_proof_lists_the_features_that_it_allows():
    # single/ sees only three columns, so its callers answer for what a shop has.
    found = [
        (module, node)
        for module in set(under("solvers/")) - set(under("solvers/single/"))
        for node in modules()[module].body
        if isinstance(node, ast.FunctionDef) and is_bound_or_proof(module, node)
    ]
    # One that only chooses among others asks what each `serves`.
    unmarked = [(at, node.name) for at, node in found if not words_in(node) & {"allows", "serves"}]
    assert len(found) > 10 and not unmarked


def test_the_checker_shares_no_code_with_the_solvers():
    of_the_solvers = {"model/graph", "model/numbering", "model/hours"}
    # An objective and a calendar would lead there too, or do the checker's arithmetic for it.
    ways_round = {"graph", "numbering", "open_time", "start_at", "end_at"}
    for module in under(
        "checker/", "model/entry_matching", "model/column_math", "model/wait_order"
    ):
        assert set(imports_of(module)) <= set(under("checker/", "model/")) - of_the_solvers, module
        assert not words_in(modules()[module]) & ways_round, module


def test_the_engine_knows_nothing_of_scheduling():
    allowed = {f"model/{name}" for name in ("budget", "columns", "errors", "run_options")}
    for module in under("engine/"):
        assert set(imports_of(module)) <= {*allowed, *under("engine/", "kernels/__init__")}, module


def test_solvers_see_only_the_view_of_a_problem():
    problems = {"model/problem", "model/single_machine", "model/flow_shop", "model/general_shop"}
    for module in under("solvers/", "kernels/", "plans/placer", "plans/timing"):
        assert not problems & set(imports_of(module)), module


def words_in(node):
    """The names, attributes and strings in a piece of code."""
    fields = {ast.Name: "id", ast.Attribute: "attr", ast.Constant: "value"}
    return {getattr(part, fields[type(part)]) for part in ast.walk(node) if type(part) in fields}


def asks_for_the_kind(node):
    if isinstance(node, ast.Call) and words_in(node.func) & {"isinstance", "issubclass"}:
        return bool(words_in(node) & PROBLEM_CLASSES)
    if isinstance(node, ast.Compare):
        words = words_in(node)
        return bool(words & PROBLEM_CLASSES or ("problem" in words and texts_in(node) & KINDS))
    return isinstance(node, ast.Subscript) and {"problem", "kind"} <= words_in(node.slice)


def texts_in(node):
    return {part.value for part in ast.walk(node) if isinstance(part, ast.Constant)}


@pytest.mark.parametrize(
    "code",
    [
        "isinstance(given, (FlowShop, Shop))",
        "type(given) is SingleMachine",
        "self.problem.kind == 'single'",
        "result.problem in ('flowshop', 'shop')",
        "TITLES[problem.kind]",
    ],
)
def test_a_question_for_the_kind_would_be_noticed(code):
    assert any(map(asks_for_the_kind, ast.walk(ast.parse(code))))


def test_only_readers_ask_which_kind_of_problem_they_hold():
    for module in modules().keys() - under("files/instances/", "files/read"):
        lines = [node.lineno for node in ast.walk(modules()[module]) if asks_for_the_kind(node)]
        assert not lines, f"{module}, lines {lines}"


def test_latest_due_is_only_a_released_attribute():
    knowing = [module for module, tree in modules().items() if "latest_due" in words_in(tree)]
    assert set(knowing) <= {"model/flow_shop", "model/single_machine"}


def test_every_module_says_what_it_is_for():
    assert not [module for module, tree in modules().items() if not ast.get_docstring(tree)]


def test_an_assignment_in_an_index_has_the_brackets_that_python_3_9_needs():
    # Neither ruff nor `ast.parse` with a feature version notices.
    for module, tree in modules().items():
        for node in ast.walk(tree):
            if isinstance(node, ast.Subscript) and isinstance(node.slice, ast.NamedExpr):
                line = (PACKAGE / f"{module}.py").read_bytes().splitlines()[node.slice.lineno - 1]
                assert line[: node.slice.col_offset].endswith(b"("), f"{module}: {line}"


def types_defined_in(tree):
    """The names of its classes, and those of its aliases of types."""
    classes = [node.name for node in ast.walk(tree) if isinstance(node, ast.ClassDef)]
    targets = (node.targets[0] for node in tree.body if isinstance(node, ast.Assign))
    names = (target.id for target in targets if isinstance(target, ast.Name))
    return classes, [name for name in names if name[0].isupper() and not name.isupper()]


def test_a_class_name_has_one_meaning():
    # Outside the model, two modules may each have a shorthand of the same name.
    places, reserved = defaultdict(list), set()
    for module, tree in modules().items():
        classes, aliases = types_defined_in(tree)
        for name in classes + aliases:
            places[name.lstrip("_")].append(module)
        reserved.update(
            name.lstrip("_") for name in classes + aliases * module.startswith("model/")
        )
    repeated = [f"{name}: {places[name]}" for name in sorted(reserved) if len(places[name]) > 1]
    assert not repeated, "\n".join(repeated)


def test_importing_the_package_does_not_load_numpy():
    code = "import sys, mpsched.cli; assert 'numpy' not in sys.modules"
    assert subprocess.run([sys.executable, "-c", code], cwd=PACKAGE.parent).returncode == 0
