"""Other applications' sound as an input of the mixer."""

from attrs import frozen

from dp.language import N_

APPLICATION, DESKTOP = "app:", "desktop"
VIRTUAL_OUTPUT = "virtual:"  # `virtual:Game` makes an output called "dp Game", and takes what is sent to it.
SPEAKERS = "speakers:"  # All that an output plays, dp included. Only the echo canceller listens to this.
USUAL_VIRTUAL_OUTPUTS = ("Game", "Music")
MOST_APPLICATIONS, MOST_VIRTUAL_OUTPUTS = 32, 16
NEEDS_PIPEWIRE = N_("On Linux, taking another application's sound needs PipeWire.")
LOOPBACK_ADVICE = N_(
    "On macOS, dp hears other applications through a loopback device. Install BlackHole, make a Multi-Output Device "
    "of it and your speakers in Audio MIDI Setup, and play to that. Then choose BlackHole here."
)


@frozen
class Application:
    """An application that has a playback stream open."""

    name: str
    program: str = ""  # Its executable, which `app:` accepts as well.
    outputs: tuple[str, ...] = ()  # The inputs that hear it through an output: `desktop`, or a virtual output.

    def answers_to(self, name: str) -> bool:
        return name.casefold() in (self.name.casefold(), self.program.casefold())

    def is_heard_by(self, track_input: str) -> bool:
        if track_input.startswith(APPLICATION):
            return self.answers_to(track_input.removeprefix(APPLICATION))
        return track_input in self.outputs


@frozen
class TrackNote:
    """Why a track is silent, or a risk in what it takes."""

    track: int
    label: str  # A word or two, for its strip.
    text: str
    warning: bool = False


def is_playback(track_input: str) -> bool:
    """Whether the input takes what other applications play."""
    return track_input == DESKTOP or track_input.startswith((APPLICATION, VIRTUAL_OUTPUT, SPEAKERS))
