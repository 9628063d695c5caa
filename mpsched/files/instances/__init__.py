"""Stage 7: the instances of `single` and `flowshop`."""
