"""Real python-rtmidi ports on JACK."""

from tests.support.controller import Controller
from tests.support.waiting import eventually


def test_learn_hot_plug_velocity_zero_and_lights(product, jack):
    jack.start()
    client = product.start("--input", "none")

    def status():
        return client.state().status.midi

    with Controller(jack) as desk:
        client.act("refresh_midi_devices")
        eventually(lambda: (status().devices, status().inputs) == (("Desk",), ()))
        client.act("learn_midi", action="input_mute_toggle", mode="momentary")
        eventually(lambda: status().inputs == ("Desk",))
        desk.send(0x92, 60, 100)
        (binding,) = eventually(lambda: client.state().setup.controls.midi)
        assert binding.control == ("note", 60, 3, "Desk")
    eventually(lambda: not status().inputs)

    lit = {"message": "cc", "number": 1, "action": "panic_mute", "feedback": True, "device": "Desk"}
    client.act("bind_midi", binding=lit)
    with Controller(jack) as desk:
        eventually(lambda: status().inputs and desk.received)
        desk.send(0x92, 60, 100)
        eventually(lambda: client.state().input_muted)
        desk.send(0x92, 60, 0)
        eventually(lambda: not client.state().input_muted)
        client.act("panic_mute")
        eventually(lambda: desk.received == [[0xB0, 1, 0], [0xB0, 1, 127]])

        client.act("panic_mute")
        fader = {"message": "pitch_bend", "number": 0, "mode": "continuous", "params": {"target": "output"}}
        client.act("bind_midi", binding={**lit, **fader, "action": "set_volume"})
        eventually(lambda: [0xE0, 127, 127] in desk.received)
        desk.send(0xE0, 0, 32)
        eventually(lambda: client.state().setup.output_volume == 4096 / 16383)


def test_no_midi_system_gets_a_notice_only_once_midi_is_wanted(product):
    client = product.start("--input", "none")
    eventually(lambda: "no MIDI system" in client.state().status.midi.problem)
    client.act("keys_toggle", enabled=True)
    eventually(lambda: client.state().status.keys.problem or client.state().status.keys.listening)
    assert "no MIDI system" not in product.notices()
    client.act("learn_midi", action="panic_mute")
    eventually(lambda: "no MIDI system" in product.notices())
