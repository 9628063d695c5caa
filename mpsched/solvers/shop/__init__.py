"""Job shops and flexible shops: any routes, and a choice of machines."""
