"""What dp's processes hold, and whether it grows."""

import contextlib
import re
from collections import defaultdict
from pathlib import Path

import psutil

# The growth that each kind of process is allowed in a stretch.
ALLOWED = {"memory MB": 8, "threads": 2, "descriptors": 2, "shared KB": 0}


def kind_of(process):
    words = process.cmdline()
    return words[words.index("-m") + 1] if "-m" in words else "control"


def family(pid):
    """The control process and its living descendants, by module."""
    control, found = psutil.Process(pid), defaultdict(list)
    for process in [control, *control.children(recursive=True)]:
        with contextlib.suppress(psutil.Error):
            if (kind := kind_of(process)) != "control" or process is control:
                found[kind].append(process)
    return found


def _shared_bytes(process):
    """JACK's own segments are left out. A mapping counts even after its name is removed."""
    spans = re.findall(r"^(\w+)-(\w+) .* /dev/shm/(?!jack)", Path(f"/proc/{process.pid}/maps").read_text(), re.M)
    return sum(int(end, 16) - int(start, 16) for start, end in spans)


def shared_files(product):
    return [*Path("/dev/shm").glob(f"*{product.status.run}*"), *Path("/dev/shm").glob(product.env["DP_RING_NAME"])]


def measure(product):
    usage = defaultdict(float)
    for kind, processes in family(product.process.pid).items():
        for process in processes:
            memory = process.memory_info()
            usage[kind, "memory MB"] += (memory.rss - memory.shared) / 2**20
            usage[kind, "threads"] += process.num_threads()
            usage[kind, "descriptors"] += process.num_fds()
            usage[kind, "shared KB"] += _shared_bytes(process) / 1024
    usage["/dev/shm", "shared KB"] = sum(path.stat().st_size for path in shared_files(product)) / 1024
    return dict(usage)


def _ends(samples, key):
    """The first quarter is warm-up. A leak raises the least value, and a passing peak does not."""
    values = [sample[key] for sample in samples[(len(samples) + 1) // 4 :] if key in sample] or [0]
    count = max(1, len(values) // 3)
    return max(values[:count]) if key[1] != "memory MB" else min(values[:count]), min(values[-count:])


def judge(report, stretch, samples):
    report.rows += ["", f"{stretch:24}" + "".join(f"{what:>18}" for what in ALLOWED)]
    for kind in sorted({kind for sample in samples for kind, _ in sample}):
        cells = []
        for what, allowed in ALLOWED.items():
            early, late = _ends(samples, (kind, what))
            cells.append(f"{early:.0f} to {late:.0f}" if early or late else "")
            with report.check(f"flat {what}", f"{kind}, {stretch}"):
                assert late <= early + allowed, f"it grew from {early:.1f} to {late:.1f}"
        report.rows.append(f"  {kind:22}" + "".join(f"{cell:>18}" for cell in cells))
