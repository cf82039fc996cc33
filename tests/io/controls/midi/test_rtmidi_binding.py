import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from dp.errors import DpError
from dp.io.controls.midi import rtmidi_binding

ROOT = Path(__file__).parents[4]
# In a process of its own, because the binding chooses its libjack as it is imported.
THROUGH_SUPRIYA = """
import queue, sys
sys.modules["rtmidi"] = None
from dp.io.controls.midi.ports import Needed, Ports
from tests.support.controller import Controller
from tests.support.waiting import eventually

class server:
    name = sys.argv[1]

heard = queue.Queue()
with Controller(server) as desk, Ports(heard.put) as ports:
    ports.refresh(Needed(outputs=("Desk",)))
    eventually(lambda: desk.send(0xB0, 7, 99) or heard.qsize())
    message = heard.get()
    print(ports.inputs, message.kind, message.number, message.value, "supriya_midi" in sys.modules)
"""


def test_supriya_midi_hears_a_controller_on_jack(jack):
    jack.start()
    said = subprocess.check_output([sys.executable, "-c", THROUGH_SUPRIYA, jack.name], cwd=ROOT, text=True, timeout=60)
    assert said == "['Desk'] cc 7 99 True\n"


def test_with_no_binding_the_message_says_how_to_get_one(monkeypatch):
    monkeypatch.setattr(rtmidi_binding, "find_spec", lambda _: None)
    with pytest.raises(DpError, match="pip install python-rtmidi"):
        rtmidi_binding.load("LINUX_ALSA")


@pytest.mark.parametrize(
    ("system", "machine", "python", "expected"),
    [
        ("win32", "AMD64", "3.12", ["python-rtmidi"]),
        ("linux", "aarch64", "3.11", ["python-rtmidi"]),
        ("darwin", "arm64", "3.13", ["supriya-midi"]),
        ("linux", "x86_64", "3.14", ["supriya-midi"]),
        ("win32", "ARM64", "3.12", []),
        ("linux", "riscv64", "3.14", []),
    ],
)
def test_a_binding_is_required_only_where_it_has_a_wheel(system, machine, python, expected):
    where = {"sys_platform": system, "platform_machine": machine, "python_version": python}
    required = map(Requirement, tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"])
    assert [r.name for r in required if r.name.endswith("midi") and r.marker.evaluate(where)] == expected
