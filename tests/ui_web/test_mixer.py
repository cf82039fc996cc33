import re

import pytest
from playwright.sync_api import expect

from dp.state.codec import dump
from dp.state.edits import track_of, with_mixer
from dp.state.mixer import KIND_COLOURS, Send, Track
from tests.support.browser import DESKTOP, TABLET, Browser, drag
from tests.support.waiting import eventually

MARKUP = '<img src=x onerror="alert(1)"><b>&amp;'
MANY = 200


@pytest.fixture(scope="module")
def _tablet(_chromium, _running):
    with Browser(_chromium) as browser:
        yield browser.open(_running, "#/mixer", TABLET)


@pytest.fixture
def page(_tablet, dp):
    """The stream and chat mix, on one page for the module."""
    dp.client.act("load_stream_mix")
    dp.client.act("mixer_toggle", enabled=True)
    _tablet.evaluate("location.hash = '#/mixer'")
    return _tablet


def press(within, *names):
    for name in names:
        within.get_by_role("button", name=re.compile(f"^{re.escape(name)}")).last.dispatch_event("click")


def answer(page, text):
    page.get_by_role("dialog").get_by_role("textbox").fill(text)
    page.keyboard.press("Enter")


def type_value(page, name, text):
    field = page.get_by_label(f"Type {name}")
    field.fill(text)
    field.press("Enter")


def strip(page, name):
    return page.get_by_role("group", name=f"{name}, track")


def tracks(dp):
    return {track.name: track for track in dp.client.state().setup.mixer.tracks}


def swipe(page, controls, dx, dy):
    """One finger on each control."""
    boxes = [control.bounding_box() for control in controls]
    link = page.context.new_cdp_session(page)
    for step in range(5):
        fingers = [
            {"id": n, "x": box["x"] + 20 + dx * step / 4, "y": box["y"] + 100 + dy * step / 4}
            for n, box in enumerate(boxes)
        ]
        link.send("Input.dispatchTouchEvent", {"type": "touchMove" if step else "touchStart", "touchPoints": fingers})
    link.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


def test_a_strip_works_its_track_and_warns(dp, page):
    music = strip(page, "Music")
    press(music, "Mute", "Solo", "Arm")
    music.get_by_role("slider", name="Pan").press("End")
    eventually(lambda: tracks(dp)["Music"].pan == 1)
    desk = dp.client.state().desk
    assert desk.muted == desk.soloed == desk.armed == (tracks(dp)["Music"].id,)
    press(page, "More", "Clear every solo", "More", "Where solo plays", "OBS", "Close")
    eventually(lambda: dp.client.state().setup.mixer.solo_feeds == ("monitor", "receiver"))
    assert dp.client.state().desk.soloed == ()
    strip(page, "Microphone").get_by_role("slider", name="Gain").press("End")
    dp.client.act("select_devices", input="demo")
    expect(strip(page, "Microphone")).to_contain_text("HOT")
    expect(music).to_contain_text("duck")
    dp.client.act("select_devices", input="none")
    press(page, "More", "Switch the mixer off")
    expect(page.get_by_role("heading")).to_have_text("The mixer is off")
    press(page, "Switch on")
    expect(music).to_be_visible()


def test_a_track_is_added_set_up_and_removed_and_names_stay_text(dp, page):
    press(page, "Add", "Audio track")
    page.get_by_role("link", name=re.compile(r"^Audio \d")).click()
    press(page, "Track", "Rename")
    answer(page, MARKUP)
    expect(page.get_by_role("heading", level=1)).to_have_text(MARKUP)
    press(page, "Mono", "Invert polarity", "Teal", "Move left")
    type_value(page, "Delay", "1001")
    eventually(lambda: tracks(dp)[MARKUP].delay_ms == 1000)
    type_value(page, "Delay", "0.12 s")
    press(page, "Input", "Demo", "Effects", "Add effect", "Compressor", "Outputs", "Stream", "Recorder")
    press(page, "Sends", "Add send", "Chat", "After the fader", "After Compressor")
    press(page, "Ducking", "Duck under a track", "Guest")
    page.get_by_role("slider", name="Depth").press("End")
    eventually(lambda: (duck := tracks(dp)[MARKUP].duck) and duck.depth_db == 60)
    now = tracks(dp)
    track = now[MARKUP]
    assert (track.mono, track.inverted, track.colour, track.delay_ms) == (True, True, "#4db6ac", 120)
    assert (track.input, track.outputs, track.feeds, track.duck.by) == ("demo", (), ("recorder",), now["Guest"].id)
    assert track.sends == (Send(now["Chat"].id, tap="after_effect"),)
    assert list(now)[-2] == MARKUP

    press(page, "Track", "Remove", "Remove")
    expect(page.get_by_text("6 tracks")).to_be_visible()
    dp.client.act("undo")
    expect(strip(page, MARKUP)).to_contain_text(MARKUP)
    press(page, "Scenes", "Save this mix")
    answer(page, MARKUP)
    expect(page.get_by_role("dialog")).to_contain_text(f"{MARKUP}7 tracks")
    expect(page.locator(".shell :is(img, b)")).to_have_count(0)
    dp.client.act("remove_track", track=track.id)
    press(page, MARKUP)
    eventually(lambda: tracks(dp).get(MARKUP) == track)


def test_gain_pan_and_the_ceiling_are_typed_and_reset(dp, page):
    strip(page, "Guest").get_by_role("link", name="Guest").click()
    press(page, "Track")
    type_value(page, "Gain", "-7,5")
    type_value(page, "Pan", "left")
    expect(page.get_by_text("such as L 30")).to_be_visible()
    type_value(page, "Pan", "L 30")
    eventually(lambda: (tracks(dp)["Guest"].gain_db, tracks(dp)["Guest"].pan) == (-7.5, -0.3))
    press(page, "Reset Gain")
    eventually(lambda: tracks(dp)["Guest"].gain_db == 0)
    page.evaluate("location.hash = '#/setup'")
    type_value(page, "Ceiling", "-2 dB")
    eventually(lambda: dp.client.state().setup.guard.ceiling_db == -2)


def test_fingers_move_faders_or_scroll_through_hundreds_of_tracks(dp, page):
    state, usual = dp.client.state(), dp.first_settings.setup.mixer.tracks
    many = (*usual, *(Track(id, f"Voice {id}") for id in range(3, MANY + 1)))
    dp.client.act("restore", settings=dump(with_mixer(state, tracks=many).settings))
    faders = [strip(page, f"Voice {id}").get_by_role("slider", name="Gain") for id in (3, 4, 6)]
    swipe(page, faders[:2], 6, 120)
    eventually(lambda: all(track_of(dp.client.state(), id).gain_db < -12 for id in (3, 4)))
    swipe(page, faders[2:], -240, 30)
    expect(page.get_by_text(f"of {MANY} tracks")).not_to_have_text(re.compile("^1 to"))
    assert track_of(dp.client.state(), 6).gain_db == 0
    page.get_by_role("slider", name="Scroll the strips").press("End")
    expect(strip(page, f"Voice {MANY}")).to_be_in_viewport()
    assert page.locator(".strip").count() < 20
    strip(page, f"Voice {MANY}").get_by_role("link").first.click()
    press(page, "Back to the mixer")
    expect(strip(page, f"Voice {MANY - 1}")).to_be_in_viewport()
    page.get_by_role("slider", name="Scroll the strips").press("Home")
    expect(strip(page, "Microphone")).to_be_in_viewport()
    press(page, "Add", "Group bus")
    expect(strip(page, f"Group {MANY + 1}")).to_be_in_viewport()
    page.get_by_role("slider", name="Scroll the strips").press("Home")
    expect(strip(page, "Microphone")).to_be_in_viewport()


def test_only_an_administrator_is_offered_paths(dp, page):
    def without_administering(route):
        route.fulfill(json=route.fetch().json() | {"permissions": ["view", "operate", "edit"]})

    music = tracks(dp)["Music"].id
    dp.client.act("feed_output", track=music, to=f"uxd:{dp.home}/out")
    page.evaluate(f"location.hash = '#/track/{music}/input'")
    press(page, "A file")
    answer(page, dp.tone_file().removeprefix("file:"))
    expect(page.get_by_role("button", name="A file", pressed=True)).to_contain_text("tone.wav")
    with page.route("**/api/v1/me", without_administering):
        page.reload()
        expect(page.get_by_role("button", name="Demo")).to_be_enabled()
    expect(page.get_by_role("button", name="Needs the administer permission", disabled=True)).to_have_count(1)
    expect(page.get_by_role("button", name="A file")).to_be_disabled()
    press(page, "Outputs")
    expect(page.get_by_role("button", name="uxd:")).to_be_disabled()


def test_strips_list_effects_are_dragged_and_take_a_new_track_after_the_selected_one(dp, page):
    game, music = strip(page, "Game"), tracks(dp)["Music"].id
    dp.client.act("add_effect", track=music, kind="reverb")
    expect(strip(page, "Music").get_by_role("link", name="Reverb")).to_be_visible()
    expect(game.get_by_role("slider", name="Gain")).to_contain_text("+120-12-24-36-48-60")
    (grip := game.get_by_role("button", name="Select or move")).hover()  # An earlier test may have scrolled.
    drag(page, grip, strip(page, "Guest").bounding_box()["x"] - game.bounding_box()["x"] - 20)
    eventually(lambda: list(tracks(dp))[:3] == ["Microphone", "Game", "Guest"])
    press(page, "Add", "Effect bus")
    added = eventually(lambda: [t for t in dp.client.state().setup.mixer.tracks[2:3] if t.kind == "effect"])
    assert added[0].colour == KIND_COLOURS["effect"]

    expect(page.get_by_role("meter", name="Solo level")).to_be_hidden()
    dp.client.act("set_track", track=music, input="demo")
    dp.client.act("set_track_gain", track=music, value=-60)
    press(strip(page, "Music"), "Solo")
    expect(strip(page, "Music")).to_contain_text("PFL")
    expect(page.get_by_role("meter", name="Solo level")).to_contain_text("dB")
    page.get_by_role("button", name="More").click()
    page.get_by_role("button", name="Full screen").click()
    page.wait_for_function("() => document.fullscreenElement")
    press(page, "More", "Leave full screen", "More", "Clear every solo")


def test_a_track_gets_several_inputs_and_named_sends_to_one_bus(dp, page):
    music = tracks(dp)["Music"].id
    page.evaluate(f"location.hash = '#/track/{music}/input'")
    press(page, "Demo", "Add another input", "Another program")
    eventually(lambda: tracks(dp)["Music"].inputs == ("demo", "uxd"))
    press(page, "Remove demo", "Sends", "Add send", "Chat")
    expect(page.get_by_role("heading", name="To Chat")).to_be_visible()
    press(page, "Add send", "Chat")
    press(page.get_by_role("region", name="To Chat: 2"), "Name this send")
    answer(page, MARKUP)
    page.get_by_role("region", name=f"To Chat: {MARKUP}").get_by_role("slider", name="Gain").press("End")
    eventually(lambda: [(s.name, s.gain_db) for s in tracks(dp)["Music"].sends] == [("", 0), (MARKUP, 12)])
    assert tracks(dp)["Music"].inputs == ("uxd",)


def test_a_desktop_shows_all_of_a_tracks_settings_at_once(dp, browser):
    page = browser.open(dp, "#/track/1", DESKTOP)
    for name in ("Rename", "Add effect", "Duck under a track"):
        expect(page.get_by_role("button", name=name)).to_be_visible()
