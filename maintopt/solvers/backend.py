"""Which solver gets the MILPs.

A backend is a module ``NAME_backend.py`` beside this one, with a function ``solve`` that is a
``program.Solve``, and its name in ``BackendName``. It is only ever imported in a child process.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from maintopt.solvers.clock import Clock
from maintopt.solvers.process import run_job
from maintopt.solvers.program import Job, Program, Solution
from maintopt.solvers.selection import Answer, Selection, try_every_selection

BackendName: TypeAlias = Literal["auto", "scipy", "pyomo"]


@dataclass
class Backend:
    """The backend of one solve.

    ``scipy`` needs a MILP only where prices leave a gap, and enumerates a small one. ``auto`` works like
    ``scipy``, but gives a MILP that is too large to enumerate to Pyomo, whose HiGHS is the newer. Any other
    hands every MILP to its solver, starting with one that picks among tabulated options.
    """

    name: BackendName = "auto"
    solver: str = "highs"
    executable: str | None = None
    options: Mapping[str, float | int | str | bool] = field(default_factory=dict)
    # Without this, a MILP that is too large to enumerate goes unanswered.
    starts_solvers: bool = True
    _started: bool = False

    @property
    def picks_options(self) -> bool:
        """Whether a MILP over tabulated options is solved even where prices close the gap."""
        return self.name not in ("auto", "scipy")

    @property
    def used(self) -> str:
        """The backend to record with the result."""
        return self.name if self.name != "auto" else "pyomo" if self._started else "scipy"

    def select(self, selection: Selection, clock: Clock) -> Answer:
        """Solve a selection, or return what was found when the clock ran out."""
        clock.check()
        if (selection.room[~selection.soft] < 0).any():
            return Answer(None, math.inf)
        if not self.picks_options and (answer := try_every_selection(selection)):
            return answer
        return self.solve_selection(selection, clock) if self.starts_solvers else Answer()

    def solve_selection(self, selection: Selection, clock: Clock) -> Answer:
        """Hand a selection to the solver, however small it is."""
        values, bound = self.solve(selection.as_program(), clock)
        return Answer(None if values is None else selection.columns_of(values[:-1]), bound)

    def solve(self, program: Program, clock: Clock) -> Solution:
        """Solve any program in a child process."""
        self._started = True
        return run_job(Job(self.used, self.solver, self.executable, dict(self.options), program), clock)
