"""dp keys render"""

import signal
import sys
from argparse import Namespace
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np
from attrs import evolve
from tqdm import tqdm

from dp.audio.core import Node
from dp.audio.files import PIECE_FRAMES, Audio, format_of, writing
from dp.audio.offline import Renderer
from dp.cli.keys import find_profile
from dp.effects.catalogue import CATALOGUE
from dp.errors import DpError
from dp.folders import config_folder
from dp.io.formats.key_script import Stroke, read_script
from dp.state.devices import Devices
from dp.state.effect import Effect
from dp.state.event import Event
from dp.state.events.notices import Noticed
from dp.state.events.presses import Press
from dp.state.snapshot import Snapshot
from dp.state.soundboard import LaneEffect, Profile, lane_id

QUIET, QUIET_S, LONGEST_RING_S = 1e-5, 0.25, 60  # QUIET_S is longer than any release or pre-delay.
MOST_WARNINGS = 10


def _presses(strokes: Iterable[Stroke], profile: Profile, rate: int) -> list[tuple[int, Press]]:
    """Returns the script's presses by frame. Those that a live keyboard would drop are dropped, with a warning."""
    presses = []
    held: set[str] = set()
    dropped: dict[str, int] = {}  # For each cause of a dropped press, the first line that had it.
    for ms, down, key, line in strokes:
        lanes = [lane_id(lane.name) for lane in profile.lanes if lane.key == key]
        if not lanes:
            dropped.setdefault(f"{profile.name} has no lane on {key}", line)
        elif down == (key in held):
            dropped.setdefault(f"{key} is {'down' if down else 'up'} already", line)
        else:
            held ^= {key}
            presses += [(round(ms * rate / 1000), Press(lane, down)) for lane in lanes]
    for cause, line in list(dropped.items())[:MOST_WARNINGS]:
        print(f"dp: line {line}, and any like it, does nothing: {cause}.", file=sys.stderr)
    return presses


def _longest_echo_s(profile: Profile) -> float:
    """How long a lane can be silent before its delay effects repeat it."""

    def time_s(effect: LaneEffect) -> float:
        return Effect(effect.kind, values=effect.values).settings(CATALOGUE[effect.kind])["time_ms"] / 1000

    return max((sum(time_s(e) for e in lane.effects if e.kind == "delay") for lane in profile.lanes), default=0)


def _play(renderer: Renderer, presses: Iterable[tuple[int, Press]], last_frame: int, quiet_s: float) -> Iterator[Audio]:
    rate, position = renderer.core.rate, 0
    for frame, press in [*presses, (last_frame, None)]:
        while frames := min(PIECE_FRAMES, frame - position):
            yield renderer.render(np.zeros((frames, 2), np.float32))
            position += frames
        if press:
            renderer.press(press)
    rack, rung_s = renderer.planner.key_rack, 0.0
    while rung_s < LONGEST_RING_S:
        yield (piece := renderer.render(np.zeros((round(quiet_s * rate), 2), np.float32)))
        if not (rack and rack.readings().get("voices")):
            if np.abs(piece).max() < QUIET:
                return
            rung_s += quiet_s


def _without_first(frames: int, pieces: Iterable[Audio]) -> Iterator[Audio]:
    for piece in pieces:
        yield piece[frames:]
        frames = max(0, frames - len(piece))


def _write(path: Path, rate: int, expected: int, pieces: Iterable[Audio]) -> int:
    """Writes the pieces to a file with a progress bar, and returns the number of frames written."""
    written = 0
    with (
        writing(path, rate) as write,
        tqdm(total=expected, bar_format="{percentage:3.0f}% |{bar}|", disable=None, leave=False) as bar,
    ):
        for piece in pieces:
            write(piece)
            written += len(piece)
            bar.update(min(written, expected) - bar.n)
    return written


def _check_target(path: Path, sources: Sequence[Path]) -> None:
    format_of(path)
    if path.exists() and any(source.exists() and path.samefile(source) for source in sources):
        raise DpError(f"{path} is the script or one of the sounds. Choose another name for the output.")


def render(arguments: Namespace) -> None:
    target, rate = arguments.out, arguments.rate
    profile, strokes = (
        find_profile(config_folder(arguments.config_dir), arguments.profile),
        read_script(arguments.script),
    )
    _check_target(target, [arguments.script, *(Path(lane.sound) for lane in profile.lanes if lane.sound)])
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # So that a half-written file is removed.
    facts: list[Event] = []
    snapshot = Snapshot(Devices(), lanes=tuple(evolve(lane, bus=0) for lane in profile.lanes))
    with Renderer(rate, snapshot, tell=facts.append) as renderer:
        if problems := [fact.text for fact in facts if isinstance(fact, Noticed)]:
            raise DpError(f"{' '.join(problems)} Nothing was written.")
        last_frame = round(strokes[-1].ms * rate / 1000)
        pieces = _play(renderer, _presses(strokes, profile, rate), last_frame, QUIET_S + _longest_echo_s(profile))
        frames = _write(target, rate, last_frame, _without_first(Node("limiter", rate).latency, pieces))
    print(f"Wrote {target}: {frames / rate:.1f} s at {rate} Hz.")
