"""Every timing in the docs. Run `python -m tools.benchmark --help` from the top folder."""
