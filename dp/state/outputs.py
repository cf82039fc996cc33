"""The table of outputs: everywhere that sound can go. The state, the engine, the APIs and both interfaces read it."""

from typing import Literal, NamedTuple

from attrs import frozen

Kind = Literal[
    "output",
    "virtual",
    "monitor",
    "receiver",
    "stream",
    "recorder",
    "channels",
    "uxd",
    "stem",
    "spectrum",
    "raw_spectrum",
    "check",
    "raw_check",
]
SwitchName = Literal["output", "monitor", "receiver"]


@frozen
class Paths:
    """The switches of the outputs. Several outputs may share one."""

    output: bool = True
    monitor: bool = False
    receiver: bool = False


ALL_OFF = Paths(False, False, False)


@frozen
class OutputType:
    label: str
    link: str = ""  # The module in dp/audio/outputs that opens this output. Empty for the main device.
    switch: SwitchName | None = None  # The field of Paths that mutes this output. None if no switch does.
    volume: str = ""  # The field of Setup that holds this output's volume, if any.
    tap: Literal["processed", "raw"] = "processed"  # After the Safety Guard, or before the chain.
    button: str = ""  # The label of its switch on the Live page, if it has one.
    routable: bool = False  # Whether a track's feeds can name it.
    on_air: bool = False  # Whether other people hear it.
    records: bool = False  # Whether it is a file of the recording.
    with_keys_alone: bool = True  # Whether `dp keys` has it.
    fade_s: float = 0.03  # From switching it off to closing it.
    copies: Kind | None = None  # With the mixer on, it carries the same mix as that output.


OUTPUTS: dict[Kind, OutputType] = {
    "output": OutputType("Main output", "", "output", "output_volume", button="Chat", routable=True, on_air=True),
    "virtual": OutputType(
        "Chat", "virtual", "output", "output_volume", routable=True, on_air=True, with_keys_alone=False
    ),
    "monitor": OutputType(
        "Headphones", "monitor", "monitor", "monitor_volume", button="Headphones", routable=True, with_keys_alone=False
    ),
    "receiver": OutputType(
        "OBS",
        "receiver",
        "receiver",
        "receiver_volume",
        button="OBS",
        routable=True,
        on_air=True,
        with_keys_alone=False,
        fade_s=0.2,  # Receivers lag, and must play the fade before the ring is wiped.
    ),
    "stream": OutputType(
        "dp Stream", "stream", "receiver", "receiver_volume", on_air=True, with_keys_alone=False, copies="receiver"
    ),
    "recorder": OutputType("Recorder", "recorder", routable=True, on_air=True, records=True),
    "channels": OutputType("Device channels", "", "output", on_air=True),
    "uxd": OutputType("UXD1", "uxd", "output", routable=True, on_air=True),
    "stem": OutputType("Recorder", "recorder", on_air=True, records=True),
    "spectrum": OutputType("Spectrum", "spectrum", "output"),
    "raw_spectrum": OutputType("Spectrum", "spectrum", tap="raw"),
    "check": OutputType("Sound check", "recorder"),
    "raw_check": OutputType("Sound check", "recorder", tap="raw"),
}


class Output(NamedTuple):
    kind: Kind
    key: str | int = ""  # Tells apart outputs of one kind: a track's id, a UXD1 address, or a pair's first channel.

    @property
    def type(self) -> OutputType:
        return OUTPUTS[self.kind]


MAIN_OUTPUT, VIRTUAL, MONITOR, RECEIVER = Output("output"), Output("virtual"), Output("monitor"), Output("receiver")
RECORDER, SPECTRUM, RAW_SPECTRUM = Output("recorder"), Output("spectrum"), Output("raw_spectrum")
STREAM, CHECK, RAW_CHECK = Output("stream"), Output("check"), Output("raw_check")
FEED_LABELS: dict[str, str] = {kind: row.label for kind, row in OUTPUTS.items() if row.routable}
