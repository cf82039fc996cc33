"""dp process and dp replay"""

import contextlib
import signal
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from attrs import evolve

from dp.cli.model import with_installed_models
from dp.effects.catalogue import CATALOGUE
from dp.effects.starters import STARTERS
from dp.errors import DpError
from dp.folders import config_folder
from dp.io.formats import replay as replaying
from dp.io.formats.directpipe.fields import Fields
from dp.io.formats.directpipe.preset import read_preset
from dp.io.formats.imports import read_import
from dp.io.formats.jsontext import pretty
from dp.io.formats.replay_format import ReplayLog
from dp.io.formats.settings import SettingsFile
from dp.state.codec import InvalidError
from dp.state.event import Event
from dp.state.events.plugins import PluginReported
from dp.state.events.presses import Press, presses_in
from dp.state.events.settings import initial_state
from dp.state.events.slots import ImportSlot
from dp.state.events.speakers import UseSpeakers
from dp.state.model import AUTO, AppState, Settings
from dp.state.reducer import reduce
from dp.state.snapshot import Snapshot, snapshot
from dp.state.store import Entry
from dp.state.view import view


def _warn(text: str) -> None:
    print(f"dp: {text}", file=sys.stderr)


def _snapshots(arguments: Namespace) -> Callable[[AppState], Snapshot]:
    """Returns a `snapshot` that trusts plugins by the user's settings and --trust, never by the preset or log."""
    options = SettingsFile(config_folder(arguments.config_dir).path).load(repair=False).preferences.plugins
    options = evolve(options, trusted=(*options.trusted, *map(str, arguments.trust)))
    return lambda state: evolve(snapshot(state), plugins=options)


def _render(
    arguments: Namespace, source: Path, target: Path, state: AppState, later: Iterable[tuple[float, Entry]]
) -> None:
    from tqdm import tqdm

    from dp.audio.files import Audio, AudioFile, write_like
    from dp.audio.files.speakers import beside_speakers, remarks_on_speakers
    from dp.audio.offline import Renderer

    def tell(fact: Event) -> None:
        if isinstance(fact, PluginReported) and fact.status.reason:
            effect = next((effect for effect in state.setup.chain if effect.id == fact.status.id), None)
            _warn(f"{effect.label(CATALOGUE) if effect else 'A plugin'}: {fact.status.reason}")

    def changes() -> Iterator[tuple[float, Snapshot | Press]]:
        for at, entry in later:
            if entry.outcome == "applied" and (presses := presses_in(entry.event, entry.after)):
                yield from ((at, press) for press in presses)
            else:
                yield at, select(entry.after)

    select, speakers_path = _snapshots(arguments), getattr(arguments, "speakers", None)
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # So that a half-written file is removed.
    with (
        AudioFile(source, getattr(arguments, "input_channels", None)) as file,
        AudioFile(speakers_path) if speakers_path else contextlib.nullcontext() as speakers,
        Renderer(file.rate, select(state), arguments.block, tell=tell, speakers=bool(speakers)) as renderer,
    ):
        with contextlib.suppress(OSError):  # The output may not exist yet.
            if speakers and target.samefile(speakers.path):
                raise DpError(f"{target} is the speakers' file. Choose another name for the output.")
        bar_format = "{percentage:3.0f}% |{bar}| {elapsed} gone, {remaining} left"
        with tqdm(total=1.0, bar_format=bar_format, disable=None, leave=False) as bar:

            def pieces() -> Iterator[Audio]:
                for piece in file.pieces():
                    bar.update(max(0, file.progress - bar.n))
                    yield piece

            heard = beside_speakers(pieces(), file.rate, speakers) if speakers else pieces()
            write_like(file, target, renderer.aligned(heard, changes()))
    for remark in file.remarks() + (remarks_on_speakers(speakers, file) if speakers else []):
        _warn(remark)
    print(f"Wrote {target}: {file.frames_read / file.rate:.1f} s at {file.rate} Hz.")


def process(arguments: Namespace) -> None:
    state = initial_state(CATALOGUE, Settings())
    if str(arguments.preset) in STARTERS and not arguments.preset.exists():
        state = reduce(state, ImportSlot(AUTO, STARTERS[str(arguments.preset)]))
    elif arguments.preset:
        remarks: list[str] = []
        file = Fields(read_import(arguments.preset, remarks), remarks=remarks)
        try:
            state = reduce(state, ImportSlot(AUTO, read_preset(file)))
        except InvalidError as error:
            raise DpError(f"Cannot read {arguments.preset}: {error}.") from None
        for remark in file.remarks:
            _warn(remark)
    if arguments.speakers:
        state = reduce(state, UseSpeakers(enabled=True))
    for effect in snapshot(state).chain:
        if effect.kind not in CATALOGUE and not effect.plugin:
            _warn(f"{effect.label(CATALOGUE)} cannot be used here, and is skipped.")
    _render(arguments, arguments.input, arguments.output, with_installed_models(state, _warn), ())


def replay(arguments: Namespace) -> None:
    log, until = ReplayLog(arguments.log), arguments.until
    if until is not None and until < log.seq:
        raise DpError(f"{log.path} starts after event {log.seq}. Event {until} is in an earlier part.")
    if arguments.audio:
        later = ((entry.event.at - log.at, entry) for entry in replaying.replay(log, until))
        _render(arguments, arguments.audio[0], arguments.audio[1], log.state, later)
    elif arguments.json:
        sys.stdout.buffer.write(pretty(view(replaying.state_after(log, until))))
    else:
        for entry in replaying.replay(log, until):
            print(*replaying.describe(entry, log.at), sep="\n")
    if log.torn:
        _warn("the last line is incomplete, and is left out.")
