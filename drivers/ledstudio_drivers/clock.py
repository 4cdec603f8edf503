"""The one clock that everything live shares."""

import time


def now_us() -> int:
    return time.perf_counter_ns() // 1000
