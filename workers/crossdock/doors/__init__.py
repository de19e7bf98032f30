"""Door schedules: which truck docks where and when."""

from crossdock.doors.chart import gantt
from crossdock.doors.solving import schedule_doors
from crossdock.doors.studies import study_mixed_doors, study_unloading_order
from crossdock.doors.warming import warm_up

__all__ = ["gantt", "schedule_doors", "study_mixed_doors", "study_unloading_order", "warm_up"]
