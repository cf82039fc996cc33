"""The real window under Xvfb, against a real dp."""

import json
import subprocess
import sys
import urllib.request

import pytest

from dp.effects.plugins.scan.scanner import Scanned
from dp.io.formats.plugin_cache import PluginCache
from dp.state.effect import KnownPlugin
from tests.support.languages import english_among
from tests.support.product import Product
from tests.support.screen import Screen
from tests.support.waiting import eventually
from tests.support.window import Window


@pytest.fixture(scope="module")
def shared_window(tmp_path_factory):
    with Product(tmp_path_factory.mktemp("home")) as product:
        product.config.mkdir(parents=True, exist_ok=True)
        plugins = (KnownPlugin(path="/many.vst3", name=f"Plugin {n:03}", vendor="Z", format="VST3") for n in range(120))
        PluginCache(product.config / "plugins.json").add(Scanned("/many.vst3", 0, plugins=tuple(plugins)))
        (product.config / "dp.log").write_text("".join(f"Old line {n}.\n" for n in range(1200)))
        product.start("--input", product.tone_file(), "--output", "file:out.wav").act("set_preferences", welcomed=True)
        yield Window(product)


@pytest.fixture
def window(shared_window):
    client = shared_window.product.client
    for action, params in [("panic_mute", {"muted": False}), ("input_mute_toggle", {"muted": False})]:
        client.act(action, **params)
    client.act("restore", settings={"preferences": {"welcomed": True}})
    client.act("load_starter", name="podcast", slot=0)
    shared_window.tap("Live page")
    shared_window.state = client.state
    return shared_window


def test_a_tap_changes_the_state_and_the_api_changes_the_window(window):
    eventually(lambda: window.shows("ON AIR"))
    window.tap("MIC")
    eventually(lambda: window.state().input_muted and window.shows("MUTED"))
    window.product.client.act("panic_mute")
    eventually(lambda: window.shows("RELEASE"))
    assert (window.control("Chat")["locked"], window.control("MIC")["locked"]) == (True, False)
    window.tap("History page")
    eventually(lambda: window.shows("Panic pressed by a script at") and window.shows("Muted by the window"))
    window.tap("Panic")
    eventually(lambda: window.state().panic is None)


def test_hurried_taps_on_panic_never_release_it(window):
    """Each tap comes 0.7 s after the last, so together they last longer than the pause that a release needs."""
    for tap in range(4):
        window.look(clock=0.7 * tap)
        window.tap("Panic", "MIC")  # The microphone's mute shows that the tap before it has been dealt with.
        eventually(lambda tap=tap: window.state().input_muted == (tap % 2 == 0) and window.shows("RELEASE"))
        assert window.state().panic
    window.look(clock=3)
    window.tap("Panic")
    eventually(lambda: window.state().panic is None)
    window.look(clock="real")


def test_dragging_moves_faders_and_effects_and_scrolling_presses_nothing(window):
    window.drag("Volume", -100, 0)
    eventually(lambda: 0.5 < window.state().setup.output_volume < 0.8)
    window.drag("Move Filter", 0, 110)
    eventually(lambda: window.state().setup.chain[2].kind == "filter")

    before, top = window.state().setup, window.control("Remove Auto Gain")["box"][1]
    window.drag_to_scroll("Remove Auto Gain", -60)
    eventually(lambda: window.control("Remove Auto Gain")["box"][1] < top)
    assert window.state().setup == before


def test_a_drag_within_one_frame_still_takes_what_it_began_on(window):
    eventually(lambda: window.shows("Equaliser"))
    window.point("Move Filter")
    window.within_one_frame("mousedown", 1, "mousemove_relative", 0, 110)
    window.screen.xdotool("mouseup", 1)
    eventually(lambda: window.state().setup.chain[2].kind == "filter")

    window.point("Volume")
    window.within_one_frame("mousedown", 1, "mousemove_relative", "--", -100, 50, "mouseup", 1)  # It ends on OUT.
    eventually(lambda: window.state().setup.output_volume < 0.8)
    assert window.state().paths.output


def test_long_press_right_click_and_keyboard(window):
    window.point("Slot B")
    window.screen.xdotool("mousedown", 1)
    window.control("Rename")
    window.screen.xdotool("mouseup", 1)
    window.tap("Rename")
    window.control("Save")
    window.screen.xdotool("type", "[b]Talk\r")
    eventually(lambda: window.state().setup.slots[1].name == "[b]Talk")
    assert window.state().setup.active_slot == 0

    window.tap("Slot Auto", button=3)
    window.control("Reset to defaults")
    window.screen.xdotool("key", "Escape", "Tab", "Return")  # Undo is the first stop.
    eventually(lambda: window.state().setup.slots[1].name == "")


def test_names_get_a_font_that_has_them_and_are_never_markup(window):
    window.product.client.act("rename_slot", slot=2, name="게임 配信")
    text = eventually(lambda: next((t for t in window.look()["texts"] if t["text"] == "게임 配信"), None))
    assert not any(name in text["font"] for name in ("Roboto", "DejaVu"))
    assert not any(text["markup"] for text in window.look()["texts"])


def test_choosing_korean_translates_every_page_but_not_the_users_names(window):
    window.product.client.act("rename_slot", slot=0, name="Live")
    window.tap("Settings page", "Language", "한국어")
    eventually(lambda: window.shows("유지 관리"))
    for page in ("Audio", "Output", "Keys", "Mixer", "Controls", "Settings", "Live"):
        window.tap(f"{page} page")
        window.check_targets()
        assert {text.strip("• ") for text in english_among(t["text"] for t in window.look()["texts"])} <= {"Live"}
    assert window.shows("Live")
    window.product.client.act("set_preferences", language="en")
    eventually(lambda: window.shows("History"))


def test_a_moving_meter_redraws_only_its_part_and_leaves_nothing_stale(window):
    script = window.product.spawn(sys.executable, "-m", "tests.ui_kivy.partial_frames", stdout=subprocess.PIPE)
    result = json.loads(script.communicate()[0])
    window.screen.xdotool("search", "--class", "^dp$", "windowfocus")
    assert result["share"] < 0.2
    assert (result["changed"], result["right"]) == (True, [True, True])


def test_effects_are_found_added_and_edited(window):
    window.tap("Slot E", "Play it with no effects", "+ Add effect", "Noise Removal")
    window.control("Move Noise Removal")
    window.tap("Noise Removal", "Aggressive")
    eventually(lambda: window.state().setup.chain[0].values == {"strength": 2})
    assert eventually(lambda: window.product.client.telemetry().spectrum_before).index(-14) in (19, 20)


def test_the_browser_scrolls_to_the_last_of_many_plugins(window):
    window.tap("+ Add effect", "Plugins")
    window.control("Sort")
    window.scroll_down(70)
    window.control("Plugin 119")
    assert not window.shows("Plugin 000")


def test_the_log_is_live_and_reaches_back_a_thousand_lines(window):
    window.tap("Settings page")
    window.scroll_down(8)
    window.tap("View the log")
    eventually(lambda: window.shows("load_starter"))
    window.product.client.act("rename_slot", slot=1, name="Fresh")
    eventually(lambda: window.shows("Fresh"))
    window.scroll_down(320)
    oldest = window.product.client.request("GET", "log")[-1000]
    eventually(lambda: window.shows(oldest))
    window.tap("Clear view")
    window.product.client.act("rename_slot", slot=1, name="Later")
    eventually(lambda: window.shows("Later"))
    assert not window.shows("Fresh")


def test_the_status_bar_shows_the_channel_mode(window):
    window.product.client.act("set_channel_mode", mode="mono")
    eventually(lambda: window.shows("frames, mono"))


def test_midi_shows_a_missing_device_and_learns_guess_which_can_be_changed(window):
    client = window.product.client
    client.act("bind_midi", binding={"message": "note", "number": 1, "action": "undo", "device": "Launchpad"})
    window.tap("Controls page", "MIDI", "Learn a control", "Input gain")
    eventually(lambda: window.shows("Move a control") and window.shows("Not connected"))
    for _ in range(3):
        urllib.request.urlopen(f"http://127.0.0.1:{client.port}/api/midi/cc/1/16/65").close()
    eventually(lambda: window.shows("Learnt: Endless knob, offset"))
    window.tap("Change", "Endless knob, signed")
    eventually(lambda: window.state().setup.controls.midi[1].encoding == "sign_magnitude")


def test_a_slot_goes_out_and_comes_back_as_a_dpchain(window):
    window.tap("Slot A", button=3)
    window.tap("Export", "Save here")
    eventually((window.product.home / "slot_A.dpchain").exists)
    window.tap("Slot C", button=3)
    window.tap("Import", "Field")
    window.screen.xdotool("key", "End", "type", "/slot_A.dpchain\r")
    window.tap("Confirm")
    eventually(lambda: len(window.state().setup.slots[2].chain) == len(window.state().setup.chain))


def test_on_every_page_of_the_smallest_window_targets_are_44_dp_inside_it_and_apart(window):
    for taps in [
        "Live page",
        "Audio page",
        "Output page",
        "Controls page",
        "MIDI",
        "Servers",
        "Hotkeys",
        "Settings page",
    ]:
        window.tap(taps)
        window.check_targets()


def test_a_pad_is_down_until_it_is_let_go_or_its_page_is_left_and_a_lane_takes_the_key_pressed(window):
    xdotool = window.screen.xdotool
    lane = {"name": "Filter", "hold": {"effect": "low_pass", "sweeps": {"cutoff_hz": {"start": 300, "end": 8000}}}}
    other = {"name": "Other", "key": "bracketleft"}
    window.product.client.act("import_profile", profile={"name": "Two lanes", "lanes": [lane, other]})
    window.tap("Keys page", "Switch on")
    assert max(window.control("Play Filter")["box"][2:]) < 200  # Two lanes do not share out the whole page.
    window.point("Play Filter")
    xdotool("mousedown", 1)
    eventually(lambda: window.state().status.keys.down == ("Filter",))
    xdotool("mouseup", 1)
    eventually(lambda: not window.state().status.keys.down)
    window.tap("Edit", "Filter")
    window.point("Play Filter")
    xdotool("mousedown", 1)
    eventually(lambda: window.state().status.keys.down)
    xdotool("key", "Escape")
    eventually(lambda: not window.state().status.keys.down)
    xdotool("mouseup", 1)

    window.tap("Filter", "Key")
    window.control("No key")
    xdotool("key", "bracketleft")
    eventually(lambda: window.shows("[ also plays Other."))
    window.tap("Sweep Cutoff")
    eventually(lambda: window.state().setup.profiles.active.lanes[0].hold.values == {"cutoff_hz": 8000})
    assert window.state().setup.profiles.active.lanes[0].key == "bracketleft"
    window.check_targets()


def test_the_first_run_guide_records_before_and_after_and_keeps_nothing(window):
    window.tap("Settings page", "First-run guide", "Next")
    eventually(lambda: window.shows("2 of 4"))
    window.tap("Next", "Record 5 seconds")
    eventually(lambda: window.state().status.sound_check == "ready")
    (folder,) = window.product.home.glob("dp-sound-check-*")
    assert [path.stat().st_size > 10**6 for path in folder.iterdir()] == [True, True]
    window.product.client.act("master_bypass", bypassed=True)  # Noise removal would take the tone out.
    window.tap("Next")
    eventually(lambda: window.shows("Your voice is arriving"))
    window.tap("Done")
    eventually(lambda: not folder.exists())


def test_dp_opens_its_window_outlives_it_and_a_second_dp_brings_it_back(product):
    screen = Screen(product)
    client = product.start("--input", "demo", headless=False)

    def visible():
        return screen.xdotool("search", "--onlyvisible", "--class", "^dp$")

    eventually(visible)
    engine = product.child("dp.audio.engine")
    product.child("dp.ui_kivy").kill()
    eventually(lambda: "the audio goes on" in product.notices())
    assert "coming to the front" in product.here("run").stdout
    eventually(visible)
    assert (product.child("dp.audio.engine"), client.state().status.stream_problem) == (engine, "")
    client.act("quit")
    assert product.process.wait(20) == 0
    eventually(lambda: not visible())


def test_with_no_display_dp_says_so(product):
    product.start("--input", "none", headless=False)
    eventually(lambda: "no display" in product.notices())


def test_a_display_that_does_not_answer_is_reported(product):
    product.env["DISPLAY"] = ":60000"
    product.start("--input", "none", headless=False)
    eventually(lambda: "The window cannot be opened" in product.notices())
    eventually(lambda: "x11,wayland not available" in (product.config / "dp.log").read_text())
