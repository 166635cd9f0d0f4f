"""How a fault starts when a key is wrong, and not its value. Studies tell such faults apart by these."""

UNKNOWN_KEY = "is not a known key"
MISPLACED_KEY = "is not a key here"
NO_ENTRY = "names no entry"
NOTHING_CALLED = "has nothing called"
NO_PATH = "is not a dotted path"
NOT_GIVEN = "is not given"

NO_SUCH_KEY = (UNKNOWN_KEY, MISPLACED_KEY, NO_ENTRY, NOTHING_CALLED, NO_PATH)
