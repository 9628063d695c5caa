"""Where `python -m mpsched`, the installed script and the archive all begin."""

import gc
import os
import sys


def main() -> None:
    """Run the command line, with Ctrl-C handled before the slow imports begin."""
    try:
        import signal

        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, _leave)
    except KeyboardInterrupt:
        raise SystemExit(130) from None
    # Imports leave no garbage, and searching them for some would take a tenth of a short run.
    gc.disable()
    from . import cli

    # Later, a signal becomes an exception, which is no safe way out of an import.
    if sys.argv[1:] and sys.argv[1] in cli.COMMANDS:
        cli.load_command(sys.argv[1])
    gc.freeze()
    gc.enable()
    try:
        cli.main()
    finally:
        # Python would search everything once more as it shuts down.
        gc.freeze()


def _leave(number: int, frame: object) -> None:
    # Nothing needs tidying yet, and an import may print or swallow an exception.
    os._exit(128 + number)


if __name__ == "__main__":
    main()
