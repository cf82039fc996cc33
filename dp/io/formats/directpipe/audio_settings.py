"""settings.dppreset, and audioSettings in backups, apart from the chain."""

import sys
from typing import Any

from attrs import evolve

from dp.io.formats.directpipe.fields import Fields
from dp.state.codec import Name, PathText, shown
from dp.state.devices import NONE, Devices, Monitor, is_hardware, set_aside
from dp.state.model import Guard, Settings
from dp.state.outputs import Paths

# DirectPipe's name for a driver: PortAudio's name, and the systems that have it.
DRIVERS = {
    "Windows Audio": ("Windows WASAPI", "win32"),
    "Windows Audio (Low Latency Mode)": ("Windows WASAPI", "win32"),
    "Windows Audio (Exclusive Mode)": ("Windows WASAPI", "win32"),
    "DirectSound": ("Windows DirectSound", "win32"),
    "ASIO": ("ASIO", "win32"),
    "CoreAudio": ("Core Audio", "darwin"),
    "ALSA": ("ALSA", "linux"),
    "JACK": ("JACK Audio Connection Kit", "linux"),
}
# dp writes PortAudio's own name for a driver that DirectPipe lacks.
HOST_APIS = {name for name, _ in DRIVERS.values()} | {"MME", "Windows WDM-KS", "OSS", "PulseAudio", "sndio"}


def _channels(audio: Fields, key: str) -> tuple[int, ...]:
    mask: tuple[int, ...] = audio.get(key, tuple[int, ...], ())
    return tuple(index + 1 for index in mask if 0 <= index < 256)[:2] or (1, 2)


def _device(audio: Fields, key: str, otherwise: str) -> str:
    name = audio.get(key, PathText, "")
    return name if is_hardware(name) else otherwise  # A file must never make dp open or write other files.


def _read_devices(audio: Fields) -> Devices:
    driver = audio.get("deviceType", Name, "")
    rate = audio.get("sampleRate", float, 0.0)
    return Devices(
        host_api=DRIVERS[driver][0] if driver in DRIVERS else driver,
        input=_device(audio, "inputDevice", ""),
        output=NONE if audio.get("outputNone", bool, False) else _device(audio, "outputDevice", NONE),
        rate=round(audio.within("sampleRate", 8000, 192000, rate)) if rate else None,
        block=round(audio.within("bufferSize", 16, 8192, 256)),
        input_channels=_channels(audio, "inputChannelMask"),
        output_channels=_channels(audio, "outputChannelMask"),
        exclusive="Exclusive" in driver,
    )


def _is_known(driver: str, settings: Settings) -> bool:
    return driver in ("", *DRIVERS, *HOST_APIS, settings.devices.host_api)


def _is_foreign(host_api: str) -> bool:
    systems = {system for name, system in DRIVERS.values() if name == host_api}
    return bool(systems) and sys.platform not in systems


def with_monitor(settings: Settings, monitor: Monitor, remarks: list[str]) -> Settings:
    if monitor.output != NONE and _is_foreign(monitor.host_api):
        remarks.append(
            f"The monitor {monitor.output!r} is on {monitor.host_api}. It is kept; choose another to hear it."
        )
    return evolve(settings, monitor=monitor)


def with_devices(settings: Settings, devices: Devices, remarks: list[str]) -> Settings:
    """Makes `devices` the choice. If their host API is another operating system's, they are only remembered."""
    if _is_foreign(devices.host_api):
        remarks.append(
            f"The devices ({devices.input or NONE} -> {devices.output}) are on {devices.host_api}, which "
            "this system does not have. They are kept for it, and the present ones stay in use."
        )
        return evolve(settings, other_drivers=set_aside(settings.other_drivers, devices, settings.devices))
    return evolve(settings, devices=devices, other_drivers=set_aside(settings.other_drivers, settings.devices, devices))


def read_audio(audio: Fields, settings: Settings) -> Settings:
    """Applies DirectPipe's audio settings to `settings`. What the file does not mention is unchanged."""
    setup, guard, paths = settings.setup, settings.setup.guard, settings.panic or settings.paths
    outputs, limiter = audio.part("outputs"), audio.part("safetyLimiter")
    mono = audio.get("channelMode", int, 1 if setup.channel_mode == "mono" else 2) == 1
    setup = evolve(
        setup,
        input_gain=audio.within("inputGain", 0, 2, setup.input_gain),
        output_volume=outputs.within("outputVolume", 0, 1, setup.output_volume),
        monitor_volume=outputs.within("monitorVolume", 0, 1, setup.monitor_volume),
        # Stereo is DirectPipe's default, and auto differs from it only by mending a one-sided microphone.
        channel_mode="mono" if mono else "stereo" if setup.channel_mode == "stereo" else "auto",
        guard=Guard(
            limiter.get("enabled", bool, guard.enabled),
            round(limiter.within("ceiling_dB", -6, 0, guard.ceiling_db), 6),
            limiter.get("headroom_enabled", bool, guard.headroom_enabled),
            round(limiter.within("headroom_dB", -6, 0, guard.headroom_db), 6),
        ),
    )
    paths = Paths(
        output=not audio.get("outputMuted", bool, not paths.output),
        monitor=outputs.get("monitorEnabled", bool, paths.monitor),
        receiver=audio.get("ipcEnabled", bool, paths.receiver),
    )
    preferences = evolve(
        settings.preferences,
        audit=audio.get("auditMode", bool, settings.preferences.audit),
        start_hidden=audio.get("startMinimizedToTray", bool, settings.preferences.start_hidden),
    )
    driver, field = audio.get("deviceType", Name, ""), audio.name_of("deviceType")
    if not (known := _is_known(driver, settings)):
        audio.remarks.append(
            f"The devices were left out: {field} is {shown(driver)}, which is none of {', '.join(DRIVERS)}."
        )
    elif "deviceType" not in audio and any(audio.data.get(key) for key in ("inputDevice", "outputDevice")):
        audio.remarks.append(f"The input and output were left out: {field}, which names their driver, is missing.")
    if known and "monitorDevice" in outputs:
        host_api = "Windows WASAPI" if driver == "ASIO" else DRIVERS.get(driver, (driver,))[0]
        block = round(outputs.within("monitorBufferSize", 16, 8192, 128))
        settings = with_monitor(
            settings, Monitor(host_api, _device(outputs, "monitorDevice", NONE), block), audio.remarks
        )
    panic = paths if audio.get("muted", bool, False) else None
    settings = evolve(settings, setup=setup, paths=paths, panic=panic, preferences=preferences)
    return with_devices(settings, _read_devices(audio), audio.remarks) if known and "deviceType" in audio else settings


def write_audio(settings: Settings) -> dict[str, Any]:
    setup, devices, paths = settings.setup, settings.devices, settings.panic or settings.paths
    drivers = (driver for driver, (host_api, _) in DRIVERS.items() if host_api == devices.host_api)
    return {
        "version": 4,
        "sampleRate": float(devices.rate or 48000),
        "bufferSize": devices.block,
        "inputGain": setup.input_gain,
        "muted": settings.panic is not None,
        "deviceType": "Windows Audio (Exclusive Mode)" if devices.exclusive else next(drivers, devices.host_api),
        "inputDevice": devices.input if is_hardware(devices.input) else "",
        "outputDevice": devices.output if is_hardware(devices.output) else "",
        "outputNone": not is_hardware(devices.output),
        "inputChannelMask": [channel - 1 for channel in devices.input_channels],
        "outputChannelMask": [channel - 1 for channel in devices.output_channels],
        "outputs": {
            "monitorVolume": setup.monitor_volume,
            "outputVolume": setup.output_volume,
            "monitorEnabled": paths.monitor,
            "monitorDevice": settings.monitor.output if is_hardware(settings.monitor.output) else "",
            "monitorBufferSize": settings.monitor.block,
        },
        "channelMode": 1 if setup.channel_mode == "mono" else 2,
        "ipcEnabled": paths.receiver,
        "outputMuted": not paths.output,
        "auditMode": settings.preferences.audit,
        "safetyLimiter": {
            "enabled": setup.guard.enabled,
            "ceiling_dB": setup.guard.ceiling_db,
            "headroom_enabled": setup.guard.headroom_enabled,
            "headroom_dB": setup.guard.headroom_db,
        },
        "startMinimizedToTray": settings.preferences.start_hidden,
    }
