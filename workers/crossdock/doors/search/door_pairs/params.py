"""What can be tuned in the search on pairs of doors. Kernels read these, so all must stay whole numbers."""

from typing import NamedTuple


class DoorPairParams(NamedTuple):
    # How often the trucks are listed by their due ends, an order that suits every split in which none costs more.
    by_due_percent: int = 85
    # Else a truck is listed by its start plus up to all, a half, a quarter, … of its occupancy: this many scales.
    noise_scales: int = 3
    # Up to this many trucks are listed somewhere else.
    max_shifted: int = 2
    # They move by up to all, a half, a quarter, … of the list: this many scales.
    shift_scales: int = 3
    # While the list is dealt out, neither door gets further ahead than this percentage of the longest occupancy.
    lead_percent: int = 190
