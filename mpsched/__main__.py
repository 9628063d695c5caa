"""Where `python -m mpsched`, the installed script and the archive all begin."""

import os


def main() -> None:
    """Run the command line, with Ctrl-C handled before the slow imports begin."""
    try:
        import signal

        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, _leave)
    except KeyboardInterrupt:
        raise SystemExit(130) from None
    from . import cli

    cli.main()


def _leave(number: int, frame: object) -> None:
    # Nothing needs tidying yet, and an import may print or swallow an exception.
    os._exit(128 + number)


if __name__ == "__main__":
    main()
