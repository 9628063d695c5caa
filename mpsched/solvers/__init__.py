"""The algorithms. Each says what a shop may have, and `choice` picks one by that."""
