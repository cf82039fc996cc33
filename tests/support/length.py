import os


def quick_or_full(quick, full):
    """The size of a scenario that is long only by repetition. docs/testing.md lists every use."""
    return full if os.environ.get("DP_FULL_TESTS") == "1" else quick
