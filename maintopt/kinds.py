"""Typed problems: a class for each kind, and one for each entry of its lists.

A class has the keys of the problem format as its fields, and is named as in the kind's JSON Schema.
"""

from maintopt.problems.ageing.schema import AgeingComponent, AgeingProblem, OperatingMode, OwnLife, Phase
from maintopt.problems.booking.modes import Mode
from maintopt.problems.booking.schema import BookedSystem, BookingProblem
from maintopt.problems.calendar.schema import CalendarComponent, CalendarProblem
from maintopt.problems.capacity.schema import CapacityComponent, CapacityProblem
from maintopt.problems.coincidence.schema import CoincidenceProblem
from maintopt.problems.component import Component
from maintopt.problems.fleet import System
from maintopt.problems.intervals.schema import IntervalsLimits, IntervalsProblem
from maintopt.problems.kind import Problem
from maintopt.problems.life import Life
from maintopt.problems.opportunistic.schema import OpportunisticComponent, OpportunisticProblem
from maintopt.problems.programme.schema.keys import (
    Asset,
    FailureMode,
    ProgrammeLimits,
    ProgrammeProblem,
    Task,
)
from maintopt.problems.redundancy.schema import Choice, Design, RedundancyProblem, Subsystem
from maintopt.problems.rejuvenation.schema import RejuvenationLimits, RejuvenationProblem, Service, Stop
from maintopt.problems.spares.schema import SparesComponent, SparesProblem
from maintopt.problems.states.schema import State, StatesProblem
from maintopt.problems.system.schema import CommonCause, Evidence, SystemComponent, SystemProblem

__all__ = [
    "AgeingComponent",
    "AgeingProblem",
    "Asset",
    "BookedSystem",
    "BookingProblem",
    "CalendarComponent",
    "CalendarProblem",
    "CapacityComponent",
    "CapacityProblem",
    "Choice",
    "CoincidenceProblem",
    "CommonCause",
    "Component",
    "Design",
    "Evidence",
    "FailureMode",
    "IntervalsLimits",
    "IntervalsProblem",
    "Life",
    "Mode",
    "OperatingMode",
    "OpportunisticComponent",
    "OpportunisticProblem",
    "OwnLife",
    "Phase",
    "Problem",
    "ProgrammeLimits",
    "ProgrammeProblem",
    "RedundancyProblem",
    "RejuvenationLimits",
    "RejuvenationProblem",
    "Service",
    "SparesComponent",
    "SparesProblem",
    "State",
    "StatesProblem",
    "Stop",
    "Subsystem",
    "System",
    "SystemComponent",
    "SystemProblem",
    "Task",
]
