"""Every error that mpsched raises on purpose."""


class MpschedError(Exception):
    """The base of the family. Raised as it is when a run fails."""


class InputError(MpschedError, ValueError):
    """The data or an option is wrong. The message names the place and the cause."""


class LimitError(InputError):
    """The request is well formed but too large to finish. The message says what would work."""


def quoted(text: object, limit: int = 40) -> str:
    """Users' text as it appears in a message: short, in quotes, with control codes spelled out."""
    shown = str(text)
    return repr(shown if len(shown) <= limit else shown[: limit - 3] + "...")
