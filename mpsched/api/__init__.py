"""The library's front doors: `solve`, `check`, and the `Result` that a solve returns."""
