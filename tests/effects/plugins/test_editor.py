import base64
import io
import itertools
import time

import pytest
from PIL import Image

from dp.effects.plugins.worker.window_keeper import SETTLE_S
from tests.support.screen import Screen
from tests.support.waiting import eventually


@pytest.mark.parametrize("path", ["/usr/lib/vst3/ZamCompX2.vst3", "/usr/lib/vst/ZamCompX2-vst.so"])
def test_an_edit_in_the_plugins_own_window_is_saved_and_the_window_reopens_where_it_was(product, path):
    screen = Screen(product)
    client = product.start_as_wire("--input", "demo", "--block", 1024)
    client.act("add_plugin", path=path)
    eventually(lambda: client.state().status.plugins)
    client.act("plugin_editor", index=0)
    window = eventually(lambda: screen.xdotool("search", "--onlyvisible", "--name", "Zam|Pedalboard").split())[0]

    def turn_the_attack_knob():
        screen.xdotool("mousemove", "--window", window, 45, 65, "click", "--repeat", 3, 4)
        return client.state().setup.chain[0].values.get("Attack")

    eventually(turn_the_attack_knob)
    assert client.telemetry().input.peak_db > -60

    def drag_the_window():
        screen.xdotool("windowmove", window, *next(places))
        time.sleep(2 * SETTLE_S)
        return client.state().setup.chain[0].plugin.window

    places = ((300 + n, 200) for n in itertools.count())
    eventually(drag_the_window)
    client.act("plugin_editor", index=0, open=False)
    eventually(lambda: not screen.xdotool("search", "--onlyvisible", "--name", "Zam|Pedalboard"))
    news = ("plugin_edited", "plugin_state_saved")
    eventually(lambda: [e["name"] for e in client.request("GET", "history") if e["name"] in news][-1] == news[1])
    edited = client.state().setup.chain[0]
    product.stop()

    client = product.start("--input", "none")
    (status,) = eventually(lambda: client.state().status.plugins)
    from_state = next(parameter.default for parameter in status.parameters if parameter.name == "Attack")
    assert from_state == pytest.approx(edited.values["Attack"], abs=1e-3)

    left_at = client.state().setup.chain[0].plugin.window
    png = base64.b64decode(client.request("POST", "panels/picture", b'{"index": 0}')["png"])
    window = screen.xdotool("search", "--onlyvisible", "--name", "Zam|Pedalboard").split()[0]
    picture = Image.open(io.BytesIO(png))
    where = f"X={left_at.x}\nY={left_at.y}\nWIDTH={picture.width}\nHEIGHT={picture.height}"
    assert left_at.x >= 300
    assert where in screen.xdotool("getwindowgeometry", "--shell", window)
    assert len(picture.getcolors(2**24)) > 100
