"""A Lagrangian lower bound: trains ignore each other, and pay for the headways, tracks and units that they use.

For any prices, what the trains pay on their cheapest paths, less the worth of all capacity, is at most the cost of any
valid plan. Prices rise where capacity is overdrawn and fall where it is idle, which raises that bound.
"""
