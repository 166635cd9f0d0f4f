"""How many random cases a test takes: a third in ``make test``, and all in ``make test-long``."""

import os


def cases(count):
    return count if os.environ.get("TEST_LONG") else max(count // 3, min(count, 3))
