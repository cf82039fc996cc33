"""What the live benchmarks share."""

import contextlib
import subprocess
import time

from tests.support.jack import JackServer
from tests.support.sound import noise


@contextlib.contextmanager
def cores_kept_awake():
    """A virtual machine can take milliseconds to wake an idle core, which no audio program survives."""
    spinners = [subprocess.Popen(["chrt", "--idle", "0", "sh", "-c", "while :; do :; done"]) for _ in range(2)]
    try:
        yield
    finally:
        for spinner in spinners:
            spinner.kill()
            spinner.wait()


@contextlib.contextmanager
def live_card(product, block):
    with cores_kept_awake(), JackServer(product.env) as jack:
        yield jack.start(block=block, realtime=True).card("card", noise(1))


def xruns_in(client, seconds):
    time.sleep(1)
    client.act("xrun_reset")
    time.sleep(seconds)
    return client.telemetry().xruns
