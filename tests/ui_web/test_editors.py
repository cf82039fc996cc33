"""The remote's effect editors, under a real pointer and real fingers in Chromium."""

import re

import pytest
from playwright.sync_api import expect

from dp.effects.catalogue import CATALOGUE
from dp.effects.editors.curves import band_response_db, output_db
from dp.effects.editors.graphs import BANDS, TRANSFERS
from dp.effects.editors.readouts import summary
from dp.effects.starters import STARTERS
from dp.state.codec import dump
from dp.state.effect import Effect
from tests.support.browser import Browser, drag
from tests.support.editors import SHAPED, open_chain, values_become
from tests.support.product import Product
from tests.support.waiting import eventually


@pytest.fixture(scope="module")
def remote(_chromium, tmp_path_factory):
    """One page for the module, on a dp that hears a tone at -14 dBFS."""
    with Product(tmp_path_factory.mktemp("dp")) as product, Browser(_chromium) as browser:
        client = product.start("--input", product.tone_file(), "--block", 1024)
        yield browser.open(product, "#/account", (900, 560)), client


def editor(remote, kind):
    page, client = remote
    page.evaluate(f"location.hash = '#/effect/1/{open_chain(client, kind)}'")
    expect(page.get_by_role("heading", name=CATALOGUE[kind].label, exact=True)).to_be_visible()
    return remote


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def figure(page, name):
    return page.get_by_role("group", name=name, exact=True)


def test_a_band_is_dragged_narrowed_pinched_typed_and_reset(remote):
    page, client = editor(remote, "eq")
    handle, area = button(page, "Peak 2 handle"), page.locator(".area").bounding_box()
    drag(page, handle, area["width"] / 3, -area["height"] / 6)  # A decade, and 6 dB.
    values_become(client, peak2_hz=8000, peak2_db=6)
    page.mouse.wheel(0, -100)
    values_become(client, peak2_q=1.15)

    screen, y = page.context.new_cdp_session(page), area["y"] + area["height"] - 10
    for phase, spread in [("Start", 100), ("Move", 150), ("Move", 200), ("End", 0)]:
        fingers = [{"x": area["x"] + 100 + n * spread, "y": y, "id": n} for n in range(2) if spread]
        screen.send("Input.dispatchTouchEvent", {"type": f"touch{phase}", "touchPoints": fingers})
    values_become(client, peak2_q=0.575, peak2_hz=8000)

    field = page.get_by_role("textbox", name="Type Peak 2 frequency")
    field.click()
    page.keyboard.type("2.5k\n")
    expect(field).to_have_value("2.5 kHz")
    button(page, "Reset Peak 2 gain").click()
    values_become(client, peak2_hz=2500, peak2_db=0)
    handle.dblclick()
    values_become(client, peak2_hz=800, peak2_q=1)


def test_a_parametric_band_is_added_retyped_and_removed_and_a_drag_switches_a_filter_on(remote):
    page, client = editor(remote, "parametric_eq")
    area = page.locator(".area").bounding_box()
    page.mouse.dblclick(area["x"] + area["width"] / 3, area["y"] + area["height"] / 4)
    values_become(client, band1_type=1, band1_hz=200, band1_db=9)
    page.get_by_role("combobox").select_option(label="Notch")
    expect(page.get_by_role("slider", name="Band 1 gain")).to_have_count(0)
    page.get_by_role("combobox").select_option(label="Remove")
    expect(button(page, "Band 1 handle")).to_have_count(0)
    editor(remote, "filter")
    drag(page, button(page, "Low-pass handle"), -area["width"] / 10)
    values_become(client, low_pass=1, low_pass_hz=8020)


@pytest.mark.parametrize(
    ("kind", "handle", "across", "down", "moved", "reading"),
    [
        ("compressor", "Threshold", -0.2, 0, {"threshold_db": -32}, ("Reduction", r"1[12]\.\d dB")),
        ("gate", "Threshold", 0.5, 0, {"threshold_db": -3}, ("Reduction", "40.0 dB")),
        ("de_esser", "Threshold", -0.6, 0, {"threshold_db": -60}, ("Level", r"-56\.\d dB")),
        ("limiter", "Ceiling", 0, 0.5, {"ceiling_db": -19}, ("Reduction", r"[45]\.\d dB")),
        ("auto_gain", "Target", 0, 0.125, {"target_lufs": -21}, ("True peak", r"-\d+\.\d dBTP")),
    ],
)
def test_a_handle_sets_its_level_and_the_figures_follow(remote, kind, handle, across, down, moved, reading):
    page, client = editor(remote, kind)
    area = page.locator(".area").first.bounding_box()
    drag(page, button(page, f"{handle} handle"), across * area["width"], down * area["height"])
    values_become(client, **moved)
    expect(figure(page, reading[0])).to_contain_text(re.compile(reading[1]))


def test_noise_removal_shows_what_it_takes_out_until_it_is_bypassed_or_left(remote):
    page, client = editor(remote, "noise_removal")
    expect(figure(page, "Taken out")).to_contain_text(re.compile(r"[1-9]\d* dB"))
    drag(page, page.get_by_role("slider", name="Amount"), dy=210)
    values_become(client, amount=0)
    expect(figure(page, "Taken out")).to_have_text("Taken out0 dB")
    button(page, "Bypass").click()
    expect(figure(page, "Taken out")).to_contain_text("\N{EN DASH}")
    page.get_by_role("link", name="Live").click()
    eventually(lambda: not client.state().status.watched_effects)


def test_the_live_page_has_loudness_presets_and_a_question_for_an_empty_slot(remote):
    page, client = remote
    open_chain(client, "gain")
    page.get_by_role("link", name="Live").click()
    expect(figure(page, "True peak")).to_contain_text("-14.3 dBTP")
    page.get_by_role("button", name="E empty").click()
    expect(page.get_by_role("dialog", name="Slot E is empty")).to_be_visible()
    assert client.state().setup.active_slot == 0
    page.get_by_role("button", name="Copy the effects").click()
    eventually(lambda: (setup := client.state().setup).active_slot == 4 and setup.chain[0].kind == "gain")
    page.get_by_role("button", name="Stream").click()
    page.get_by_role("switch", name="Keep laughing and singing").click()
    eventually(lambda: client.state().setup.chain[1].values == {"keep_loud": 1})
    page.get_by_role("textbox", name="Type Volume").click()
    page.keyboard.type("-6\n")
    eventually(lambda: round(client.state().setup.output_volume, 2) == 0.5)
    button(page, "Hear before and after").click()
    eventually(lambda: client.state().status.sound_check == "recording")
    client.act("sound_check", step="discard")


def test_a_small_screen_shows_the_graphs_and_every_knob_together(remote):
    page, _ = editor(remote, "compressor")
    for part in [*page.get_by_role("figure").all(), page.get_by_role("textbox", name="Type Make-up gain")]:
        expect(part).to_be_in_viewport(ratio=1)


def test_the_remote_draws_and_says_what_the_window_does(remote):
    page, client = remote
    state, frequencies, levels = client.state(), [20, 150, 999, 4000, 20000], [-70, -31, -27, -20, 0]
    effects = [Effect(kind, values=values) for kind, values in SHAPED.items()]
    effects += [effect for starter in STARTERS.values() for effect in starter.chain]
    given = [{**dump(effect), "settings": effect.settings(CATALOGUE[effect.kind])} for effect in effects]
    results = page.evaluate(
        """async ([effects, frequencies, levels]) => {
          const paths = ["core/session", "core/editors", "core/bands", "core/readouts", "editor/curves"];
          const js = Object.assign({}, ...(await Promise.all(paths.map((path) => import(`/app/${path}.js`)))));
          return effects.map((effect) => {
            const [value, law] = [(name) => effect.settings[name], js.TRANSFERS[effect.kind]];
            const response = (band) => js.bandResponseDb(js.withShape(band, value), value, frequencies, 48000);
            const output = (db) => js.outputDb(law, value, db);
            const curve = law ? levels.map(output) : js.BANDS[effect.kind]?.flatMap(response);
            return [js.summary(js.session.state, effect), curve ?? []];
          });
        }""",
        [given, frequencies, levels],
    )
    for effect, data, (words, curve) in zip(effects, given, results, strict=True):
        values, bands = data["settings"], BANDS.get(effect.kind, ())
        expected = [output_db(TRANSFERS[effect.kind], values, db) for db in levels if effect.kind in TRANSFERS]
        expected += [db for band in bands for db in band_response_db(band, values, frequencies, 48000)]
        assert (words, curve) == (summary(state, effect), pytest.approx(expected, abs=0.1))
