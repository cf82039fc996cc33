import logging

from dp.io.formats import applog
from dp.state.events.levels import SetVolume
from dp.state.events.mutes import PanicMute
from dp.state.events.notices import Noticed
from dp.state.events.settings import SetPreferences
from dp.state.store import Store
from tests.support.rack import fresh_state


def test_lines_are_categorised_and_faders_show_only_in_an_audit(tmp_path):
    store, fader = Store(fresh_state()), SetVolume("output", 0.5)
    with applog.app_log(tmp_path / "dp.log", store):
        for event in (fader, Noticed("warning", "Lost."), SetPreferences(audit=True), fader, PanicMute()):
            store.dispatch(event, "engine")
    lines = [" ".join(line.split()[2:5]) for line in applog.last_lines(tmp_path / "dp.log")]
    assert lines == [
        "WRN [AUDIO] Lost.",
        "INF [ACTION] set_preferences",
        "AUD [ACTION] set_volume",
        "INF [ACTION] panic_mute",
    ]


def test_it_rotates(tmp_path, monkeypatch):
    monkeypatch.setattr(applog, "LARGEST", 1000)
    with applog.app_log(tmp_path / "dp.log", Store(fresh_state())):
        for _ in range(100):
            logging.getLogger("dp.app").info("x" * 100)
    assert [path.stat().st_size <= 1000 for path in tmp_path.iterdir()] == [True] * 4
