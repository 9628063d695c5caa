"""Prices for the machines' time, and the bound and the beam search that they give. Needs numpy.

With a price on each machine's time in place of its capacity, each job can find its cheapest timing
alone (Luh and Hoitomt; Chen, Chu and Proth). This serves the objectives that add up over the jobs.
"""
