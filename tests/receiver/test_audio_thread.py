"""The VST2 and the CLAP in a host that calls them as OBS does, and watches what its audio thread does."""

import os
import re
import struct
import subprocess
from pathlib import Path

import numpy as np
import pytest

from tests.receiver.rig import Feed

PACKET = 2400  # Far more than the default buffer.


@pytest.fixture(scope="session")
def host_program(tmp_path_factory):
    program, dpf = tmp_path_factory.mktemp("host") / "host", os.environ.get("DPF_DIR", "/usr/share/dpf")
    source = Path(__file__).with_name("host.cpp")
    subprocess.run(["c++", "-std=c++17", "-rdynamic", f"-I{dpf}/distrho/src", source, "-o", program], check=True)
    return program


class Host(subprocess.Popen):
    def hear(self, frames):
        self.stdin.write(struct.pack("I", frames))
        self.stdin.flush()
        reply = np.frombuffer(self.stdout.read(8 * frames + 8), np.float32).reshape(frames + 1, 2)
        self.latency, self.offences = reply[-1]
        return reply[:-1]


@pytest.mark.parametrize("file", ["dp-receiver.so", "dp-receiver.clap"])
def test_bursts_play_whole_with_no_system_call_allocation_or_lock(host_program, plugins, feed, tmp_path, file):
    trace = tmp_path / "trace.txt"
    # strace follows only the first thread, which is the host's audio thread.
    command = ["strace", "-o", trace, host_program, plugins / file]
    with Host(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as host:
        feed.reaches(host, frames=PACKET)
        feed.ring.close()
        feed.path.unlink()
        Feed(feed.path, hz=440, rate=44100).reaches(host, hz=440, frames=PACKET)
    assert (host.returncode, host.latency, host.offences) == (0, 512, 0)

    calls = trace.read_text().splitlines()
    pacing = [number for number, call in enumerate(calls) if re.match(r"read\(0,|write\(1,", call)]
    assert len(pacing) > 80
    assert [calls[number] for number in sorted(set(range(pacing[0], pacing[-1])) - set(pacing))] == []
