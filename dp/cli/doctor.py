"""dp devices and dp doctor"""

import contextlib
import os
import sys
import time
from argparse import Namespace
from collections.abc import Callable
from itertools import groupby

from dp.app.status_text import chat_line
from dp.app.virtual_microphone import find_server
from dp.audio.devices.portaudio import library as portaudio
from dp.audio.devices.system import AbsentError, Side
from dp.audio.devices.systems import SoundSystems
from dp.client import Client, NotRunningError
from dp.effects.catalogue import CATALOGUE
from dp.errors import DpError
from dp.folders import ConfigFolder, config_folder
from dp.io.desktop.virtual_cable import cable_advice
from dp.io.formats.settings import SettingsFile
from dp.io.models.installed import installed_models
from dp.io.server.api import ports
from dp.state.condition import silence_cause
from dp.state.devices import SOUND_SERVERS, VIRTUAL_MUTED, Device, Devices, is_hardware
from dp.state.events.noise_models import ModelsFound
from dp.state.events.settings import initial_state
from dp.state.model import Settings
from dp.state.reducer import reduce
from dp.state.snapshot import snapshot

REALTIME_ADVICE = (
    "Real-time priority is not granted, so a busy machine may cause dropouts. Put `@audio - rtprio 95` "
    "in /etc/security/limits.d/audio.conf, join the audio group, and log in again."
)


class AdviceError(DpError):
    """A check's result that is only advice: dp will run, though not at its best."""


def _list_devices() -> tuple[Device, ...]:
    systems = SoundSystems()
    if not (found := systems.devices()) and systems.problem:
        raise DpError(systems.problem)
    return found


def devices(_: Namespace) -> None:
    found = _list_devices()
    for host_api, group in groupby(found, lambda device: device.host_api):
        print(host_api)
        for device in group:
            default = ", the default input" * device.default_input + ", the default output" * device.default_output
            follows = f", now {device.follows}" * bool(device.follows)
            print(f"  {device.name}  ({device.inputs} in, {device.outputs} out, {device.rate} Hz{default}{follows})")
    if not found:
        print("No audio devices were found.")
    print("Always there: none, demo, file:PATH, uxd")
    print(cable_advice(found))


def _speed(_: ConfigFolder) -> str:
    import numpy as np

    from dp.audio.offline import Renderer

    state = reduce(initial_state(CATALOGUE, Settings()), ModelsFound(installed_models()))
    model = "DeepFilterNet3" if state.status.models.installed else "RNNoise"
    renderer = Renderer(48000, snapshot(state))
    noise = np.random.default_rng(0).normal(0, 0.02, (48000, 1)).astype(np.float32).repeat(2, axis=1)
    started = time.process_time()
    renderer.render(noise)
    load = 100 * (time.process_time() - started)
    if load > 25:
        raise AdviceError(f"The Auto chain takes {load:.0f}% of a core. Use --block 256 or more.")
    return f"The Auto chain runs, and takes {load:.0f}% of a core with {model}."


def _check_device(found: tuple[Device, ...], chosen: Devices, side: Side) -> None:
    name, id = getattr(chosen, side), getattr(chosen, f"{side}_id")
    if chosen.host_api not in SOUND_SERVERS:
        portaudio.find(chosen.host_api, name, side, getattr(chosen, f"{side}_channels"))
        return
    fitting = [device for device in found if device.host_api == chosen.host_api and getattr(device, f"{side}s")]
    if not any(device.id == id if id else device.name == name for device in fitting):
        raise AbsentError.of(side, name)


def _sound_server(folder: ConfigFolder) -> str:
    if not (server := find_server()):
        raise AdviceError("Neither PipeWire nor PulseAudio is running, so there can be no dp Microphone.")
    with contextlib.closing(server):
        source = server.status()
    if source.muted:
        raise DpError(VIRTUAL_MUTED)
    try:
        is_fed = bool(Client.find(folder.path).state().status.virtual_pipe)
    except NotRunningError:
        is_fed = False
    return f"The sound server is {server.name}. {chat_line(is_fed, source.listeners)}."


def _input(folder: ConfigFolder) -> str:
    try:
        state = Client.find(folder.path).state()
    except NotRunningError:
        return "dp is not running. Run this again while it is, to check that the microphone is heard."
    if problem := state.status.stream_problem or silence_cause(state):
        raise DpError(problem)
    return "The input is open, and not silent."


def _devices(folder: ConfigFolder) -> str:
    found, chosen = _list_devices(), SettingsFile(folder.path).load(repair=False).devices
    if is_hardware(chosen.input):
        _check_device(found, chosen, "input")
    if is_hardware(chosen.output):
        _check_device(found, chosen, "output")
    if not any(device.inputs for device in found):
        raise AdviceError("No microphone was found. dp will play its demo voice.")
    return f"Audio devices found: {len(found)}."


def _priority(_: ConfigFolder) -> str:
    if sys.platform == "linux":
        try:
            os.sched_setscheduler(0, os.SCHED_FIFO, os.sched_param(1))
        except OSError:
            raise AdviceError(REALTIME_ADVICE) from None
        os.sched_setscheduler(0, os.SCHED_OTHER, os.sched_param(0))
    return "Real-time priority is available."


def _settings(folder: ConfigFolder) -> str:
    file = SettingsFile(folder.path)
    file.load(repair=False)
    if file.problems:
        raise DpError(" ".join(file.problems))
    nearest = next(path for path in (folder.path, *folder.path.parents) if path.exists())
    if not (nearest.is_dir() and os.access(nearest, os.W_OK)):
        raise DpError(f"{nearest} is not a folder that can be written, so settings cannot be saved.")
    return f"Settings are in {folder.path}."


def _ports(folder: ConfigFolder) -> str:
    try:
        status = Client.find(folder.path).state().status
    except NotRunningError:
        wanted = ports.wanted_ports(SettingsFile(folder.path).load(repair=False).preferences)
    else:
        return f"dp is running, with HTTP on {status.http_port} and WebSocket on {status.websocket_port}."
    bound = []
    for listener in ports.open_listeners(wanted).values():
        with listener:
            bound.append(listener.getsockname()[1])
    if taken := [str(port) for port in wanted.values() if port not in bound]:
        raise AdviceError(f"Taken by another program, perhaps DirectPipe: port {' and '.join(taken)}.")
    return "The control ports are free."


CHECKS: list[Callable[[ConfigFolder], str]] = [
    _speed,
    _devices,
    *[_sound_server] * (sys.platform == "linux"),
    _input,
    _priority,
    _settings,
    _ports,
]


def doctor(arguments: Namespace) -> int:
    problems: set[str] = set()
    for check in CHECKS:
        try:
            print("ok     ", check(config_folder(arguments.config_dir)))
        except AdviceError as advice:
            print("advice ", advice)
        except DpError as error:
            if str(error) not in problems:  # A missing device also stops the stream, so two checks find it.
                print("PROBLEM", error)
            problems.add(str(error))
    return int(bool(problems))
