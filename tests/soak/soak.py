"""Rounds of trouble, in stretches that each let other processes grow old."""

import contextlib
import itertools
import time
from typing import NamedTuple

from dp.io.formats.replay import state_after
from dp.io.formats.replay_format import ReplayLog
from dp.state.view import view
from tests.soak import recordings, troubles, usage
from tests.soak.show import ENGINE, KEYBOARD, MIDI, MONITOR, PLUGIN, WINDOW, Show, until

ALL_BUT_ENGINE = (PLUGIN, MONITOR, MIDI, KEYBOARD, WINDOW)
QUIET_AFTER_S = 0.5  # For a slow machine to pass a mute on, and the listeners to play out what they hold.


class Stretch(NamedTuple):
    name: str
    share: float  # Of the time. It has one round at least.
    kills: tuple[str, ...]


class Plan(NamedTuple):
    stretches: tuple[Stretch, ...]
    screens: bool
    flood: int  # Messages.
    edits: int
    calm_s: float


NO_KILLS, ALL_KILLS = Stretch("no kills", 0.35, ()), Stretch("all killed", 0.35, (*ALL_BUT_ENGINE, ENGINE))
FULL = Plan((NO_KILLS, Stretch("engine spared", 0.3, ALL_BUT_ENGINE), ALL_KILLS), True, 1000, 3, 5)
SHORT = Plan((NO_KILLS, ALL_KILLS), False, 300, 1, 0.5)


def soak(home, minutes, plan, report):
    with report.check("starts and ends cleanly"), Show(home, plan.screens) as show:
        show.start()
        show.wait_until_whole()
        Soak(show, plan, report).run(60 * minutes)


class Soak:
    def __init__(self, show, plan, report):
        self._show, self._plan, self._report = show, plan, report

    def run(self, seconds):
        deadline = time.monotonic()
        self._engine = {*self._show.children(ENGINE)}
        self._report.say("warming up")
        self._warm_up()
        for stretch in self._plan.stretches:
            deadline += seconds * stretch.share
            self._run_stretch(stretch, deadline)
        self._report.rows += ["", f"Retries of a disabled plugin: {self._show.retries}"]
        self._finish()

    def _warm_up(self):
        """What is loaded on first use, and the store's bounded log, are no leak."""
        with self._recording():
            self._survive("controls", troubles.use_controls)
            self._survive("a flood", troubles.flood, self._plan.flood)
        self._survive("edits", troubles.edit, self._plan.edits)

    def _run_stretch(self, stretch, deadline):
        show, samples = self._show, []
        kills = [kind for kind in stretch.kills if show.screens or kind != WINDOW]
        engines = {*show.children(ENGINE)}
        self._measure(samples)
        for number in itertools.count(1):
            assert show.product.process.poll() is None, f"dp ended: {show.product.output.read_text()[-400:]}"
            self._round(kills, number)
            self._measure(samples)
            engines.update(show.children(ENGINE))
            memory = (f"{k.split('.')[-1]} {v:.1f}" for (k, what), v in samples[-1].items() if what == "memory MB")
            self._report.say(f"{stretch.name}, round {number}. MB: {', '.join(memory)}")
            if time.monotonic() > deadline:
                break
        usage.judge(self._report, stretch.name, samples)
        self._report.rows.append(f"  Rounds: {number}. Engines: {len(engines)}.")
        self._check_engine_stayed()

    def _check_engine_stayed(self):
        with self._report.check("the engine stays unless it is killed or loses its device"):
            assert {*self._show.children(ENGINE)} == self._engine, "it was restarted"

    def _measure(self, samples):
        """Always in the same condition: live, whole and not recording."""
        self._show.card.wait(min(1, self._plan.calm_s))
        samples.append(until(lambda: usage.measure(self._show.product), "a measurement"))

    def _round(self, kills, number):
        show, plan = self._show, self._plan
        others = [kind for kind in kills if kind != ENGINE]
        self._survive("edits", troubles.edit, plan.edits)
        with self._recording():
            self._survive("controls", troubles.use_controls)
            with troubles.busy_cores():
                self._survive("a flood", troubles.flood, plan.flood)
                show.card.wait(plan.calm_s)
            if others:
                self._survive("kills", troubles.kill, others)
                self._survive("kills", troubles.kill_lister)
                self._survive("replugging", troubles.replug, "guest")
        # One of these ends a recording and the other comes in panic, by turns.
        breaks = [("replugging", troubles.replug, "card"), ("kills", troubles.kill, [ENGINE])][: 1 + (ENGINE in kills)]
        if kills:
            with self._recording(cut_short=True) as cut:
                show.card.wait(1)
                cut()
                self._survive(*breaks[(number + 1) % len(breaks)])
        with self._muted():
            troubles.play(show)
            if kills:
                self._survive("replugging", troubles.replug, "phones")
                self._survive(*breaks[number % len(breaks)])
            if kills and plan.screens:  # The short form has no time for more.
                self._survive("kills", troubles.kill, [MONITOR, MIDI, KEYBOARD])
            troubles.play(show)
            show.card.wait(plan.calm_s / 2)

    def _survive(self, kind, trouble, *arguments):
        # An engine that is slow to close a lost device is replaced, as it should be.
        may_restart = arguments in (([ENGINE],), ("card",), ("guest",))
        if may_restart:
            self._check_engine_stayed()
        with self._report.check(f"on air after {kind}", " ".join(map(str, [trouble.__name__, *arguments]))):
            trouble(self._show, *arguments)
            self._show.wait_until_whole()
        if may_restart:
            self._engine = {*self._show.children(ENGINE)}

    @contextlib.contextmanager
    def _muted(self):
        show = self._show
        with self._report.check("panic is taken and released"):
            show.client.act("panic_mute", muted=True)
            show.card.wait(QUIET_AFTER_S)
        before = show.sounding()
        yield
        for way, blocks in show.sounding().items():
            with self._report.check("silent while muted", way):
                assert blocks == before[way], f"{blocks - before[way]} blocks had sound"
        with self._report.check("panic is taken and released"):
            show.client.act("panic_mute", muted=False)
            show.wait_until_whole()

    @contextlib.contextmanager
    def _recording(self, cut_short=False):
        """Yields a function to call just before doing what ends the recording."""
        show, asked, cuts = self._show, self._show.card.frames, []
        with self._report.check("recording starts and stops"):
            show.client.act("recording_toggle", enabled=True)
            until(lambda: show.client.telemetry().recorded_seconds, "the recording to start")
        began = show.card.frames
        yield lambda: cuts.append(show.card.frames)
        with self._report.check("recording starts and stops"):
            show.card.wait(0 if cut_short else 0.5)
            cuts.append(show.card.frames)
            was_running = show.client.state().recording
            show.client.act("recording_toggle", enabled=False)
            until(lambda: not self._open_recordings(), "the files to close")
            assert was_running != cut_short, f"the state says recording={was_running}"
            assert len(list(show.folder.iterdir())) == 2, "there must be a mix and one track"
        for path in list(show.folder.glob("*")):
            is_counter = "Counter" in path.name
            with self._report.check("recording is whole", f"{path.name}{', cut short' * cut_short}"):
                heard = recordings.read_whole(path, cuts[0] - began, show.card.frames - asked, cut_short)
                (recordings.assert_counts_on if is_counter else recordings.assert_no_hole)(heard)
                path.unlink()
            if path.exists():  # The evidence stays.
                path.rename(show.product.home / f"faulty-{asked}-{path.name}")

    def _open_recordings(self):
        return [f for engine in self._show.children(ENGINE) for f in engine.open_files() if f.path.endswith(".wav")]

    def _finish(self):
        show, check = self._show, self._report.check
        for page in show.pages:
            with check("browsers are live"):
                page.wait_for_selector("main:not([inert]) > *", state="attached")
                assert not show.browser.errors, show.browser.errors
        final, processes = show.client.request("GET", "state"), usage.family(show.product.process.pid)
        with check("starts and ends cleanly"):
            show.product.stop()
        with check("nothing is left behind"):
            everyone = list(itertools.chain(*processes.values()))
            until(lambda: not any(p.is_running() and p.status() != "zombie" for p in everyone), "every process to end")
            assert not (left := usage.shared_files(show.product)), left
        with check("the log replays"):
            assert_replays(show.product.config / "replay_logs", final)


def assert_replays(folder, final):
    """Each part that is still kept leads to the next, and the last to the final state."""
    starts = {log.seq: log for log in map(ReplayLog, folder.iterdir()) if log.seq <= final["seq"]}
    parts = [starts[seq] for seq in sorted(starts)]
    ends = [*((part.seq, view(part.state)) for part in parts[1:]), (final["seq"], final["state"])]
    for part, (seq, wanted) in zip(parts, ends, strict=True):
        replayed = view(state_after(part, seq))
        assert replayed == wanted, f"{part.path.name} differs in {[k for k in wanted if replayed[k] != wanted[k]]}"
