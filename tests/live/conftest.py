import pytest

from tests.support.length import quick_or_full
from tests.support.sound_servers import PipeWireDesktop


def pytest_generate_tests(metafunc):
    """In a quick run, only tests marked every_release also get the distribution's older PipeWire."""
    if "pipewire" in metafunc.fixturenames:
        every = metafunc.definition.get_closest_marker("every_release")
        releases = ["pipewire-backports", *["pipewire"] * quick_or_full(bool(every), True)]
        metafunc.parametrize("pipewire", releases, indirect=True)


@pytest.fixture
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
