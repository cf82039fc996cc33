"""The mixer in the real window, at its smallest."""

import pytest

from dp.state.codec import dump
from dp.state.edits import track_of
from dp.state.events.lanes import lane_named
from dp.state.mixer import KIND_COLOURS, Mixer, Send, Track
from tests.support.product import Product
from tests.support.waiting import eventually
from tests.support.window import Window

MUSIC, ROOM, BAND = 3, 4, 5
TRACKS = (
    *Mixer().tracks,
    Track(MUSIC, "Music", outputs=(BAND,)),
    Track(ROOM, "Room", "effect", outputs=(BAND,)),
    Track(BAND, "Band", "group", outputs=(2,)),
)


@pytest.fixture(scope="module")
def shared_window(tmp_path_factory):
    with Product(tmp_path_factory.mktemp("home")) as product:
        client = product.start("--input", product.tone_file(), "--output", "file:out.wav", "--block", 2048)
        client.act("set_preferences", welcomed=True)
        window = Window(product)
        window.loaded_at_first = window.look()["mixer_loaded"]
        window.state, window.act = client.state, client.act
        window.track = lambda id: track_of(client.state(), id)
        yield window


def load(window, tracks, enabled=True):
    setup = {"mixer": dump(Mixer(tracks))}
    window.act("restore", settings={"preferences": {"welcomed": True}, "setup": setup})
    window.act("mixer_toggle", enabled=enabled)
    window.tap("Mixer page")


@pytest.fixture
def window(shared_window):
    load(shared_window, TRACKS)
    return shared_window


def visit(window, *names):
    """Taps each, and checks the touch targets of what it leads to."""
    for name in names:
        window.tap(name)
        window.check_targets()


def test_it_is_loaded_when_opened_and_offers_a_mix_whose_meters_warn(shared_window):
    window = shared_window
    load(window, Mixer().tracks, enabled=False)
    window.check_targets()
    assert (window.loaded_at_first, window.look()["mixer_loaded"]) == (False, True)
    visit(window, "Start with a stream and chat mix")
    window.act("master_bypass", bypassed=True)  # Noise removal would take the tone out.
    eventually(lambda: window.shows("Guest") and window.shows("duck 12"))
    assert not window.shows("HOT")
    window.act("set_volume", target="input", value=2)
    window.act("set_track_gain", track=1, value=12)
    eventually(lambda: window.shows("HOT"))


def test_one_finger_slides_or_scrolls_and_only_strips_in_view_exist(shared_window):
    window = shared_window
    load(window, (*TRACKS, *(Track(id, f"Voice {id}") for id in range(6, 101))))
    window.drag("Gain 3", 20, 50)
    window.drag("Pan 3", 0, -40)
    window.tap("Mute 3")
    eventually(lambda: window.state().desk.muted == (MUSIC,))
    assert (round(window.track(MUSIC).gain_db), window.track(MUSIC).pan) == (-22, 0.5)
    assert window.shows("1 to 6 of 100")

    before = window.state().settings
    window.drag("Gain 5", -300, 40)
    assert not window.shows("1 to 6 of 100")
    window.tap("Scroll the strips", "Solo 50")
    eventually(lambda: window.state().desk.soloed == (50,))
    assert (window.state().setup, window.state().desk.muted) == (before.setup, (MUSIC,))
    assert window.shows("Voice 50")
    assert not any(window.shows(left_over) for left_over in ("•Mute", "R 50"))
    assert sum(control["name"].startswith("Gain") for control in window.look()["controls"]) <= 8


def test_a_track_gets_an_input_an_effect_a_send_and_ducking(window):
    visit(window, "Track 3", "Track", "Invert polarity", "Input")
    window.scroll_down(3)
    visit(window, "The input device", "Channel 2")
    visit(window, "Effects", "+ Add effect", "Filter", "Filter")
    window.drag("High-pass frequency", 0, -60)
    window.tap("Back", "Sends", "Add send", "Room")
    visit(window, "Tap of send 4", "After Filter")
    window.tap("Ducking", "Duck under a track")
    visit(window, "Microphone", "Outputs", "To Recorder")
    eventually(lambda: window.track(MUSIC).feeds == ("recorder",))
    music = window.track(MUSIC)
    assert (music.inverted, music.input, music.duck.by) == (True, "2", 1)
    assert music.sends == (Send(ROOM, tap="after_effect"),)
    assert [(effect.kind, len(effect.values)) for effect in music.chain] == [("filter", 1)]
    assert not any(effect.values for effect in window.state().setup.chain)


def test_gain_and_pan_are_typed_and_reset(window):
    window.tap("Track 3", "Track")
    for name, text in ("Gain", "-7,5"), ("Pan", "L 30"):
        window.tap(name)
        window.control("Reset")
        window.screen.xdotool("type", "--", f"{text}\r")
        window.control(name)
    eventually(lambda: (window.track(MUSIC).gain_db, window.track(MUSIC).pan) == (-7.5, -0.3))
    window.tap("Pan", "Reset")
    window.tap("Gain 3", button=3)
    eventually(lambda: (window.track(MUSIC).gain_db, window.track(MUSIC).pan) == (0, 0))


def test_a_cycle_is_named_and_a_scene_brings_a_removed_track_back(window):
    visit(window, "Scenes", "Save this mix")
    window.screen.xdotool("type", "Gig\r")
    window.control("Recall Gig")
    window.tap("Back", "Track 5", "Outputs", "To Room")
    eventually(lambda: window.shows("That would make a cycle: ") and window.shows("Band -> Room"))
    window.tap("Track", "Remove", "Confirm")
    eventually(lambda: len(window.state().setup.mixer.tracks) == 4)
    visit(window, "Scenes", "Recall Gig", "More", "Where solo plays")
    assert window.state().setup.mixer.tracks == TRACKS


def test_midi_learn_chooses_a_track_by_name(window):
    window.tap("Controls page", "MIDI", "Learn a control", "A track of the mixer", "Music", "Pan")
    learning = eventually(lambda: window.state().status.midi.learning)
    assert (learning.action, learning.params, learning.mode) == ("set_track_pan", {"track": MUSIC}, "continuous")
    window.act("bind_midi", binding={"message": "cc", "number": 1, "action": "mute_track", "params": {"track": ROOM}})
    eventually(lambda: window.shows("Mute track: Room"))


def test_a_lane_gets_an_effect_of_its_own(window):
    window.act("keys_toggle", enabled=True)
    window.tap("Keys page", "Edit", "Kick")
    visit(window, "Add an effect", "Reverb", "Reverb")
    window.drag("Mix", 100, 0)
    (effect,) = eventually(lambda: [e for e in lane_named(window.state(), "Kick").effects if e.values])
    assert (effect.kind, effect.values["mix"] > 30) == ("reverb", True)
    window.act("keys_toggle", enabled=False)


def test_strips_list_effects_are_dragged_and_take_a_new_track_after_the_selected_one(window):
    def order():
        return [track.id for track in window.state().setup.mixer.tracks]

    window.act("add_effect", track=ROOM, kind="reverb")
    window.drag("Move 5", -280, 0)
    eventually(lambda: order() == [1, 2, BAND, MUSIC, ROOM])
    visit(window, "Add", "Effect bus", "Solo 4")
    assert (order(), window.track(6).colour) == ([1, 2, BAND, 6, MUSIC, ROOM], KIND_COLOURS["effect"])
    eventually(lambda: window.shows("Reverb") and [text["text"] for text in window.look()["texts"]].count("PFL") == 2)
    window.screen.xdotool("key", "F11")
    window.tap("More", "Leave full screen", "More")
    window.control("Full screen")
    window.tap("Back")
    window.tap("Solo 4")


def test_a_track_gets_several_inputs_and_two_sends_to_one_bus(window):
    window.act("set_track", track=MUSIC, input="1")
    window.act("set_send", track=MUSIC, to=ROOM)
    visit(window, "Track 3", "Input", "Add another input", "Desktop", "Remove Channel 1")
    visit(window, "Sends", "Add send", "Room", "Rename send 4 2")
    window.screen.xdotool("type", "nd\r")
    eventually(lambda: [send.name for send in window.track(MUSIC).sends] == ["", "2nd"])
    assert window.track(MUSIC).inputs == ("desktop",)
