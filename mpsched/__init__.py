"""Schedule one machine with release and delivery times, or a flow shop, with proved bounds.

The names below are the whole public interface. Modules inside the package may change.
"""

from .files.read import read_flowshop, read_single
from .model.errors import InputError, LimitError, MpschedError
from .model.problems import FlowShop, SingleMachine
from .model.result import Progress, Result, Stage
from .solve import solve

__version__ = "0.1.0"

__all__ = [
    "FlowShop",
    "InputError",
    "LimitError",
    "MpschedError",
    "Progress",
    "Result",
    "SingleMachine",
    "Stage",
    "read_flowshop",
    "read_single",
    "solve",
]
