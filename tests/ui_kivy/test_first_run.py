"""A new user's first minutes in the real window, on real PipeWire."""

from tests.support.sound_servers import PipeWireDesktop
from tests.support.waiting import eventually
from tests.support.window import Window


def test_the_guide_ends_with_the_voice_in_the_chat_and_a_strip_offers_what_is_playing(product):
    with PipeWireDesktop(product, "pipewire-backports") as desktop:
        desktop.start().plug_microphone("webcam", "Webcam", 1000)
        desktop.plug_microphone("yeti", "Blue Yeti", priority=1000)
        desktop.plug_output("speakers", "Speakers")
        client = product.start_as_wire("--block", 1024)
        window = Window(product)
        window.tap("Blue Yeti", "Next")
        chat = desktop.listen(eventually(lambda: desktop.sources().get("dp Microphone")), name="Discord")
        eventually(lambda: window.shows("Listening now: Discord"))
        window.tap("Next", "Get DeepFilterNet3 (8 MB)")
        eventually(lambda: window.shows("Cannot download DeepFilterNet3"))  # The tests give it no address.
        window.tap("Next")
        eventually(lambda: window.shows("only silence"))
        assert window.control("Done")["locked"]
        desktop.sound("yeti", 400)
        eventually(lambda: window.shows("Your voice is arriving"))
        window.tap("Done")
        chat.wait_for_tone(400)

        desktop.play("Spotify", 700)
        client.act("add_track", name="Music")
        client.act("mixer_toggle", enabled=True)
        window.tap("Mixer page")
        eventually(lambda: window.shows("No input"))
        window.tap("Track 3")
        window.tap("Spotify")
        chat.wait_for_tone(700)
