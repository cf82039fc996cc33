"""Real python-rtmidi ports on JACK."""

from tests.support.controller import Controller
from tests.support.waiting import eventually


def test_learn_hot_plug_velocity_zero_and_lights(product, jack):
    jack.start()
    client = product.start("--input", "none")
    client.act("learn_midi", action="input_mute_toggle", mode="momentary")

    def status():
        return client.state().status.midi

    with Controller(jack) as desk:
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


def test_with_no_midi_system_dp_starts_and_says_so(product):
    product.start("--input", "none")
    eventually(lambda: "no MIDI system" in product.notices())
