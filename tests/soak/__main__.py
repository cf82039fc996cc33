"""Runs everything together on JACK while things go wrong. docs/testing.md says what is checked."""

import argparse
import shutil
import signal
import sys
import tempfile
from pathlib import Path

from tests.soak.report import Report
from tests.soak.soak import FULL, soak


def main():
    parser = argparse.ArgumentParser("python -m tests.soak", description=__doc__)
    parser.add_argument("minutes", type=float, help="how long to run; each stretch finishes its last round")
    minutes = parser.parse_args().minutes
    if not 0 <= minutes <= 24 * 60:
        parser.error("minutes must be from 0 to 1440")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    home, report = Path(tempfile.mkdtemp(prefix="dp-soak-")), Report()
    report.say(f"logs and faulty recordings go in {home}, which stays if a check fails")
    try:
        soak(home, minutes, FULL, report)
    except KeyboardInterrupt:
        report.failures.append("It was interrupted.")
    print(report.summary())
    if not report.failures:
        shutil.rmtree(home)
    return 1 if report.failures else 0


if __name__ == "__main__":
    sys.exit(main())
