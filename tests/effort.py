"""How many random cases a test takes: a third in ``make test``, and all in ``make test-long``."""

import os

LONG = bool(os.environ.get("TEST_LONG"))


def cases(count):
    return count if LONG else max(count // 3, min(count, 3))
