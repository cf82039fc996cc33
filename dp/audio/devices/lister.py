"""Lists devices in a process of its own. PortAudio's list is frozen in any process that has a stream open."""

from dp.audio.devices.systems import SoundSystems
from dp.ipc.parent import Parent

if __name__ == "__main__":
    parent, systems = Parent(), SoundSystems()
    if (devices := systems.devices()) or not systems.problem:
        parent.send(devices)
