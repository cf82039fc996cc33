import time


def eventually(condition, seconds=40, unless=()):
    """Returns the condition's first true value. `unless` are exceptions that mean "not yet"."""
    deadline, pause = time.monotonic() + seconds, 0.01
    while True:
        try:
            if result := condition():
                return result
        except unless:
            pass
        assert time.monotonic() < deadline, f"still not true after {seconds} s"
        time.sleep(pause := min(1.5 * pause, 0.1))  # Asking costs the time that dp needs to get there.
