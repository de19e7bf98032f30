"""Simulated annealing with a very large neighbourhood: share out the trucks of two doors anew, exactly.

It is for tardy products where no truck has a release or a deadline, so that a door never idles. A move lists the trucks
of two doors by when they must end or by their starts, and disturbs that order a little. Dynamic programming then finds
the best of all ways to deal that list out to the two doors. This fills the time before a departure exactly, which
single swaps seldom can.

    split    the dynamic program, which is Rothkopf's for two parallel machines
    search   the moves, the annealing loop, and the class that Python uses
    params   what can be tuned
"""
