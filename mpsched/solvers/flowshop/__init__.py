"""Flow shops: F||Cmax."""
