"""Schedule one machine, a flow shop, a job shop or a factory, with proved bounds.

The names below are the whole public interface. Modules inside the package may change.
"""

import sys
from types import ModuleType

# Each name is imported on first use, since the command cannot catch Ctrl-C until this file has
# run. For the same reason `typing` is not imported; type checkers know this constant by its name.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from .check import check
    from .files.read import read_flowshop, read_single
    from .files.read_shop import Shop, read_shop
    from .model.errors import InputError, LimitError, MpschedError
    from .model.problems import FlowShop, SingleMachine
    from .model.result import Progress, Stage
    from .report.check import Verdict
    from .result import Result
    from .solve import solve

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
    ".check": ("check",),
    ".files.read": ("read_flowshop", "read_single"),
    ".files.read_shop": ("Shop", "read_shop"),
    ".model.errors": ("InputError", "LimitError", "MpschedError"),
    ".model.problems": ("FlowShop", "SingleMachine"),
    ".model.result": ("Progress", "Stage"),
    ".report.check": ("Verdict",),
    ".result": ("Result",),
    ".solve": ("solve",),
}


class _LazyPackage(ModuleType):
    """This package, with its public names imported when they are asked for."""

    def __getattr__(self, name: str) -> object:
        from importlib import import_module

        for module, names in _NAMES_BY_MODULE.items():
            if name in names:
                setattr(self, name, getattr(import_module(module, __name__), name))
                return vars(self)[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __setattr__(self, name: str, value: object) -> None:
        # Importing the module `solve` would otherwise put it in the place of the function.
        if not (name in __all__ and isinstance(value, ModuleType)):
            super().__setattr__(name, value)

    def __dir__(self) -> list[str]:
        return sorted({*vars(self), *__all__})


sys.modules[__name__].__class__ = _LazyPackage
