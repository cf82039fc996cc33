import time


def eventually(condition, seconds=20, unless=()):
    """Returns the condition's first true value. `unless` are exceptions that mean "not yet"."""
    deadline = time.monotonic() + seconds
    while True:
        try:
            if result := condition():
                return result
        except unless:
            pass
        assert time.monotonic() < deadline, f"still not true after {seconds} s"
        time.sleep(0.02)
