"""Windows' applications as inputs, against a stand-in for WASAPI."""

import threading

import pytest

from dp.audio.applications import windows, windows_survey
from dp.audio.applications.wasapi import Loopback, Output, Session, Source
from dp.audio.applications.windows import DEVICE_IN_USE, DEVICE_INVALIDATED, WindowsPlayback
from dp.audio.core import Bus, Core
from dp.audio.ports import device_port
from dp.errors import DpError
from tests.support.sound import RATE, is_tone, silence, tone
from tests.support.waiting import eventually

EXPLORER, DP, MONITOR, BROWSER, TAB, GAME, SECOND_GAME = range(1, 8)
PARENTS = {DP: EXPLORER, MONITOR: DP, BROWSER: EXPLORER, TAB: BROWSER, GAME: EXPLORER, SECOND_GAME: EXPLORER}
NOT_IMPLEMENTED = 0x80004001


class FakeWasapi:
    def __init__(self):
        self.playing, self.default, self.failure = [], "Speakers", 0
        self.rings = {}  # Of the sources that are being captured.

    def sessions(self):
        return self.playing

    def outputs(self):
        return [Output(f"id of {name}", name, name == self.default) for name in ("Speakers", "TV")]

    def parent(self, process):
        return PARENTS.get(process, 0)

    def loopback(self, source, ring):
        stopped = threading.Event()

        def run():
            if failure := self.failure:
                return failure
            self.rings[source] = ring
            stopped.wait()
            del self.rings[source]
            return 0

        return Loopback(run, stopped.set)


@pytest.fixture
def wasapi(monkeypatch):
    monkeypatch.setattr(windows_survey, "INTERVAL_S", 0)
    monkeypatch.setattr(windows, "RETRY_S", 0)
    return FakeWasapi()


@pytest.fixture
def capture(wasapi):
    links = []

    def open_link(name):
        links.append(WindowsPlayback(wasapi, DP).capture(name, RATE))
        return links[-1]

    yield open_link
    for link in links:
        link.close()
    eventually(lambda: not wasapi.rings)


def wait_for(link, wasapi, *sources):
    eventually(lambda: not link.poll() and wasapi.rings.keys() == set(sources))


def test_dp_and_whatever_started_it_are_not_listed(wasapi):
    names = {EXPLORER: "explorer", DP: "python", MONITOR: "python", GAME: "game"}
    wasapi.playing = [Session(*pair, "") for pair in names.items()] + [Session(TAB, "chrome", "Google Chrome\n")] * 2
    listed = eventually(WindowsPlayback(wasapi, DP).applications)
    assert [(each.name, each.program) for each in listed] == [("Google Chrome", "chrome"), ("game", "game")]


def test_an_application_is_followed_through_restarts_and_captured_once(wasapi, capture):
    link = capture("app:Chrome")
    for playing, captured in [([TAB], [TAB]), ([], []), ([TAB, BROWSER], [BROWSER])]:
        wasapi.playing = [Session(GAME, "game", ""), *(Session(id, "chrome", "Google Chrome") for id in playing)]
        wait_for(link, wasapi, *(Source(process=id) for id in captured))


def test_the_processes_of_one_application_are_summed(wasapi, capture):
    wasapi.playing = [Session(GAME, "game", ""), Session(SECOND_GAME, "game", "")]
    wait_for(link := capture("app:game"), wasapi, Source(process=GAME), Source(process=SECOND_GAME))
    core, bus, played, heard = Core(RATE, 2, 2), Bus(), tone(1, 400, 0.1), silence(1)
    core.submit([*link.ops(bus), *device_port("playback", RATE, (1, 2))(bus)])
    for start in range(0, RATE, 480):
        packet, now = slice(start, start + 480), 1 + start / RATE
        for ring in wasapi.rings.values():
            ring.push_timed(played[packet], now)
        core.process(played[packet], heard[packet], 480, now)
    assert is_tone(heard[RATE // 2 :], 400, 0.2)


def test_the_desktop_leaves_out_all_of_dp(wasapi, capture):
    wait_for(capture("desktop"), wasapi, Source(process=DP, exclude=True))


def test_the_speakers_follow_the_default_output(wasapi, capture):
    link = capture("speakers:System default")
    for wasapi.default in ("Speakers", "TV"):
        wait_for(link, wasapi, Source(f"id of {wasapi.default}"))


@pytest.mark.parametrize(
    ("name", "failure", "words"),
    [("desktop", NOT_IMPLEMENTED, "needs Windows 11"), ("speakers:TV", DEVICE_IN_USE, "exclusive mode")],
)
def test_a_failure_is_explained_and_tried_again(wasapi, capture, name, failure, words):
    wasapi.failure, link = DEVICE_INVALIDATED, capture(name)
    for _ in range(2):
        eventually(link.poll)
    assert not link.problem
    wasapi.failure = failure
    eventually(lambda: link.poll() and words in link.problem)
    wasapi.failure = 0
    eventually(lambda: not link.poll() and wasapi.rings)


def test_a_virtual_output_is_refused_with_advice(capture):
    with pytest.raises(DpError, match="app:NAME"):
        capture("virtual:Game")
