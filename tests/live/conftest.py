import pytest

from tests.support.sound_servers import PipeWireDesktop


@pytest.fixture(params=["pipewire", "pipewire-backports"])
def pipewire(product, request):
    """The Yeti, which is the default, gives 400 Hz. The webcam gives 1000 Hz."""
    with PipeWireDesktop(product, request.param) as desktop:
        desktop.start()
        desktop.plug_microphone("webcam", "Webcam", 1000, priority=1000)
        desktop.plug_microphone("yeti", "Blue Yeti", 400)
        desktop.plug_output("speakers", "Speakers")
        desktop.set_default("source", "yeti")
        desktop.set_default("sink", "speakers")
        yield desktop
