"""What programs call: `solve`, `check`, and the `Result` that a solve returns."""
