"""When a maintenance unit can take a job, and when it is then done."""

import bisect
from dataclasses import dataclass
from typing import TypeAlias

# The starts, and the ends, of stretches that are in order and apart.
Stretches: TypeAlias = tuple[list[float], list[float]]


@dataclass(frozen=True)
class Opening:
    """No job spans a ``closed`` stretch, and a job stands idle over a ``paused`` one."""

    closed: Stretches
    paused: Stretches
    near: float

    def end_of(self, start: float, work: float) -> float:
        """Return when some work is done."""
        starts, ends = self.paused
        place = bisect.bisect_right(ends, start + self.near)
        while place < len(starts) and starts[place] < start + work - self.near:
            work, start, place = work - max(starts[place] - start, 0.0), ends[place], place + 1
        return start + work

    def first_start(self, time: float, work: float) -> float:
        """Return the first moment from some time on at which a job can begin."""
        while True:
            place = bisect.bisect_right(self.paused[1], time + self.near)
            if place < len(self.paused[0]) and self.paused[0][place] <= time + self.near:
                time = self.paused[1][place]
            place = bisect.bisect_right(self.closed[1], time + self.near)
            if place == len(self.closed[0]) or self.closed[0][place] >= self.end_of(time, work) - self.near:
                return time
            time = self.closed[1][place]
