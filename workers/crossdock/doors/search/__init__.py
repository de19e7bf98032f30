"""The default search: simulated annealing, compiled with numba.

multi_start       picks a representation for the instance, and restarts it as often as the budget allows
pacing            runs that cool by counted work, so that they repeat under a time limit
temperatures      how hot and how cold each objective is annealed
annealing         what all share: random numbers, the Metropolis criterion and the cooling schedule
door_pairs/       the sequence at each door, changed two whole doors at a time: for tardy products with no time windows
door_sequences/   the sequence of trucks at each door: for given shipments, and for the live plan
priority_list/    one list of all trucks, and a decoder: for crews, open supplies, and storage time on few trucks
start_times/      a start for each truck, with door capacity relaxed: for storage time on many trucks
"""
