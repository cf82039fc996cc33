import subprocess
import threading
from unittest.mock import Mock, call
from xml.etree import ElementTree

import pytest
from attrs import evolve
from jeepney import DBusErrorResponse, message_bus, new_method_call

from dp.io.desktop.picture import LOOKS, argb
from dp.io.desktop.tray import open_tray
from dp.state.event import parse_action
from dp.state.model import Slot
from tests.io.desktop.panel import Panel
from tests.support.waiting import eventually

# It names no service folders, so that no real panel can be started.
BUS_CONFIG = """<busconfig><listen>unix:path={}</listen><policy context="default">
<allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/></policy></busconfig>"""


@pytest.fixture
def bus(tmp_path_factory, monkeypatch):
    folder = tmp_path_factory.mktemp("bus")
    (folder / "config").write_text(BUS_CONFIG.format(folder / "socket"))
    words = ["dbus-daemon", f"--config-file={folder / 'config'}", "--nofork", "--print-address"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as daemon:
        daemon.address = daemon.stdout.readline().strip()
        monkeypatch.setenv("DBUS_SESSION_BUS_ADDRESS", daemon.address)
        yield daemon
        daemon.terminate()


@pytest.fixture
def panel(bus):
    with Panel(bus.address) as panel:
        yield panel


@pytest.fixture
def window():
    return Mock()


@pytest.fixture
def tray(panel, window, store):
    tray = open_tray(window.show, window.act)
    tray.update(store.state)
    eventually(lambda: panel.items)
    yield tray
    tray.close()


def test_a_click_shows_and_the_menu_acts(tray, panel, window):
    panel.ask(new_method_call(panel.item(), "Activate", "ii", (0, 0)))
    for label in ("Show", "Mute microphone", "Panic", "C", "Start with the system", "Quit"):
        panel.click(label)
    assert window.mock_calls == [
        call.show(),
        call.show(),
        call.act("input_mute_toggle"),
        call.act("panic_mute"),
        call.act("switch_preset_slot", slot=2),
        call.act("set_preferences", start_with_system=True),
        call.act("quit"),
    ]


def test_it_follows_the_state_and_is_otherwise_silent(tray, panel, store):
    before = panel.properties()
    assert before["ToolTip"][3] == "Slot Auto, 3 effects, volume 100%"
    panel.take_signals()
    tray.update(evolve(store.state, next_id=99))
    assert panel.take_signals() == []

    tray.update(store.dispatch(parse_action("panic_mute", {})).after)
    assert sorted(panel.take_signals()) == ["ItemsPropertiesUpdated", "NewIcon", "NewToolTip"]
    assert panel.properties()["ToolTip"][2] == "dp: panic"
    assert panel.properties()["IconPixmap"] != before["IconPixmap"]
    menu = panel.menu()
    assert (menu["Panic"]["toggle-state"], menu["Panic"]["enabled"], menu["A"]["enabled"]) == (1, True, False)


def test_slot_names_stay_text(tray, panel, store):
    setup = store.state.setup
    setup = evolve(setup, slots=(Slot("<b>my_방송</b> &"), *setup.slots[1:]), active_slot=0)
    tray.update(evolve(store.state, setup=setup))
    assert panel.properties()["ToolTip"][3].startswith("Slot A: &lt;b&gt;my_방송&lt;/b&gt; &amp;, 0 effects")
    assert panel.menu()["A: <b>my__방송</b> &"]["toggle-state"] == 1


def test_it_outlives_bad_calls_and_a_failing_action(tray, panel, window):
    for bad in (("Event", "isvu", 99, "clicked", ("s", ""), 0), ("GetLayout", "s", "x"), ("Nothing", "i", 0)):
        with pytest.raises(DBusErrorResponse):
            panel.call_menu(*bad)
    window.act.side_effect = OSError
    panel.click("Panic")
    events = [(id, "clicked", ("s", ""), 0) for id in (99, panel.menu()["Show"]["id"])]
    assert panel.call_menu("EventGroup", "a(isvu)", events) == ([99],)
    window.show.assert_called_once()


def test_it_describes_itself(tray, panel):
    (xml,) = panel.ask(new_method_call(panel.item("org.freedesktop.DBus.Introspectable"), "Introspect"))
    assert ElementTree.fromstring(xml).find("interface/method[@name='Activate']") is not None


def test_it_returns_to_a_restarted_panel_and_leaves_when_closed(tray, panel, bus):
    panel.close()
    with Panel(bus.address) as restarted:
        (name,) = eventually(lambda: restarted.items)
        tray.close()
        eventually(lambda: restarted.ask(message_bus.NameHasOwner(name)) == (False,))


def test_losing_the_bus_is_harmless(tray, panel, bus, store, window, monkeypatch):
    (thread,) = (thread for thread in threading.enumerate() if thread.name == "tray")
    monkeypatch.setattr(threading, "excepthook", crashed := Mock())
    panel.close()
    bus.terminate()
    bus.wait()
    eventually(lambda: not thread.is_alive())  # It neither spins nor waits on the dead socket.
    tray.update(evolve(store.state, input_muted=True))
    tray.close()
    assert (crashed.mock_calls, window.mock_calls) == ([], [])


def test_no_tray(bus, window, monkeypatch, tmp_path):
    assert open_tray(window.show, window.act) is None
    with Panel(bus.address, has_host=False):
        assert open_tray(window.show, window.act) is None
    for address in (f"unix:path={tmp_path}/none", "nonsense", ""):
        monkeypatch.setenv("DBUS_SESSION_BUS_ADDRESS", address)
        assert open_tray(window.show, window.act) is None
    monkeypatch.delenv("DBUS_SESSION_BUS_ADDRESS")
    assert open_tray(window.show, window.act) is None


def test_conditions_differ_without_colour():
    shapes = [{at for at, red in enumerate(argb(condition, 16)[1::4]) if red > 0x35} for condition in LOOKS]
    assert all(len(one ^ other) > 20 for one in shapes for other in shapes if one is not other)
