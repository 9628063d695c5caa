"""Schedule one machine, a flow shop, a job shop or a factory, with proved bounds.

The names below are the whole public interface. Modules inside the package may change.
"""

# Each name is imported on first use, since the command cannot catch Ctrl-C until this file has
# run. For the same reason `typing` is not imported; type checkers know this constant by its name.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from .api.check import check
    from .api.result import Result
    from .api.solve import solve
    from .checker import Verdict
    from .files.read import read_flowshop, read_single
    from .files.read_shop import Shop, read_shop
    from .model.errors import InputError, LimitError, MpschedError
    from .model.flow_shop import FlowShop
    from .model.single_machine import SingleMachine
    from .model.solution import Progress, Stage

__version__ = "0.2.0"

__all__ = [
    "FlowShop",
    "InputError",
    "LimitError",
    "MpschedError",
    "Progress",
    "Result",
    "Shop",
    "SingleMachine",
    "Stage",
    "Verdict",
    "check",
    "read_flowshop",
    "read_shop",
    "read_single",
    "solve",
]

_NAMES_BY_MODULE = {
    ".api.check": ("check",),
    ".files.read": ("read_flowshop", "read_single"),
    ".files.read_shop": ("Shop", "read_shop"),
    ".model.errors": ("InputError", "LimitError", "MpschedError"),
    ".model.flow_shop": ("FlowShop",),
    ".model.single_machine": ("SingleMachine",),
    ".model.solution": ("Progress", "Stage"),
    ".checker": ("Verdict",),
    ".api.result": ("Result",),
    ".api.solve": ("solve",),
}


def __getattr__(name: str) -> object:
    from importlib import import_module

    for module, names in _NAMES_BY_MODULE.items():
        if name in names:
            return globals().setdefault(name, getattr(import_module(module, __name__), name))
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
