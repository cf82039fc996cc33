"""The window's effect editors, under a real pointer. dp hears a tone at -14 dBFS."""

import re

import pytest

from dp.effects.catalogue import CATALOGUE
from tests.support.editors import open_chain, values_become
from tests.support.product import Product
from tests.support.waiting import eventually
from tests.support.window import Window


@pytest.fixture(scope="module")
def window(tmp_path_factory):
    with Product(tmp_path_factory.mktemp("home")) as product:
        product.start("--input", product.tone_file(), "--block", 1024).act("set_preferences", welcomed=True)
        yield Window(product)


def editor(window, kind):
    """Opens it, and returns the box of its first plot."""
    window.tap("Live page")
    open_chain(window.product.client, kind)
    window.tap(CATALOGUE[kind].label)
    window.control("Bypass")
    return window.look()["plots"][0]


def drag(window, name, across, down):
    window.point(name)
    window.screen.xdotool("mousedown", 1, "mousemove_relative", "--", round(across), round(down))
    window.look()
    window.screen.xdotool("mouseup", 1)


def reads(window, pattern):
    return eventually(lambda: any(re.fullmatch(pattern, text["text"]) for text in window.look()["texts"]))


def test_a_band_is_dragged_narrowed_pinched_typed_and_reset(window):
    client, xdotool = window.product.client, window.screen.xdotool
    x, y, width, height = editor(window, "eq")
    drag(window, "Peak 2 handle", -width / 3, -height / 4)  # A decade, and 9 dB.
    values_become(client, peak2_hz=80, peak2_db=9)
    xdotool("click", 4)
    values_become(client, peak2_q=1.15)
    window.look(f"pinch {x + 100} {y + height - 5} 100 200")
    values_become(client, peak2_q=0.575, peak2_hz=80)

    window.tap("Peak 2 frequency")
    window.control("Reset")
    xdotool("type", "2.5k\r")
    reads(window, r"2.5 kHz")
    window.tap("Peak 2 gain")
    window.control("Reset")
    xdotool("type", "3")
    window.tap("Peak 2 frequency")  # A click elsewhere keeps what was typed.
    values_become(client, peak2_db=3)
    window.control("Peak 2 gain")
    xdotool("type", "99")
    xdotool("key", "Escape")  # It drops what was typed, and stays on the page.
    window.control("Peak 2 frequency")
    window.tap("Peak 2 gain", "Reset")
    values_become(client, peak2_hz=2500, peak2_db=0)
    window.tap("Peak 2 handle", button=3)
    values_become(client, peak2_hz=800, peak2_q=1)


def test_a_parametric_band_is_added_retyped_and_removed_and_a_drag_switches_a_filter_on(window):
    client = window.product.client
    width = editor(window, "parametric_eq")[2]
    window.tap("Add band", "Type", "Notch")
    drag(window, "Band 1 handle", -width / 3, 20)
    values_become(client, band1_type=7, band1_hz=100, band1_db=0)
    window.tap("Type", "Remove")
    values_become(client, band1_type=0)
    editor(window, "filter")
    drag(window, "Low-pass handle", -width / 10, 0)
    values_become(client, low_pass=1, low_pass_hz=8020)


@pytest.mark.parametrize(
    ("kind", "handle", "across", "down", "moved", "reading"),
    [
        ("compressor", "Threshold", -0.2, 0, {"threshold_db": -32}, r"1[12]\.\d dB"),
        ("gate", "Threshold", 0.6, 0, {"threshold_db": 0}, r"40\.0 dB"),
        ("de_esser", "Threshold", -0.55, 0, {"threshold_db": -60}, r"-56\.\d dB"),
        ("limiter", "Ceiling", 0, 0.5, {"ceiling_db": -19}, r"[45]\.\d dB"),
        ("auto_gain", "Target", 0, 0.125, {"target_lufs": -21}, r"-\d+\.\d dBTP"),
    ],
)
def test_a_handle_sets_its_level_and_the_figures_follow(window, kind, handle, across, down, moved, reading):
    _, _, width, height = editor(window, kind)
    drag(window, f"{handle} handle", across * width, down * height)
    values_become(window.product.client, **moved)
    reads(window, reading)
    window.check_targets()


def test_noise_removal_shows_what_it_takes_out_until_it_is_left(window):
    client = window.product.client
    editor(window, "noise_removal")
    reads(window, r"(?!100)[1-9]\d* dB")
    drag(window, "Amount", 0, 30)
    values_become(client, amount=85)
    window.tap("Aggressive", "Bypass")
    eventually(lambda: (effect := client.state().setup.chain[0]).bypassed and effect.values["strength"] == 2)
    assert client.state().status.watched_effects == (client.state().setup.chain[0].id,)
    window.tap("Back")
    eventually(lambda: not (status := client.state().status).watched_effects and status.watchers == 1)


def test_the_live_page_has_loudness_presets_and_a_question_for_an_empty_slot(window):
    client = window.product.client
    open_chain(client, "gain")
    window.tap("Live page")
    reads(window, r"-14.3 dBTP")
    window.tap("Slot E")
    window.control("Play it with no effects")
    assert client.state().setup.active_slot == 0
    window.tap("Copy the effects that are playing")
    eventually(lambda: (setup := client.state().setup).active_slot == 4 and setup.chain[0].kind == "gain")
    window.tap("Stream preset", "Volume")
    window.control("Reset")
    window.screen.xdotool("type", "--", "-6\r")
    eventually(lambda: round(client.state().setup.output_volume, 2) == 0.5)
    window.screen.xdotool("click", "--repeat", 6, "--delay", 10, 5)
    window.tap("Keep laughing and singing", "Check record")
    eventually(lambda: client.state().status.sound_check == "recording")
    assert client.state().setup.chain[1].values == {"keep_loud": 1}
