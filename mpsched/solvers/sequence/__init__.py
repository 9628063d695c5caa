"""Solvers for the shops in which a schedule is one order of the jobs."""
