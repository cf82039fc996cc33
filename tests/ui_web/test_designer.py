import io
from pathlib import Path
from xml.etree import ElementTree

import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.support.browser import DESKTOP, PHONE, drag
from tests.support.product import Product
from tests.support.screen import Screen
from tests.support.waiting import eventually

HOSTILE = "<img src=x onerror=alert(1)>&amp;\"' ]]></view>"
HANDWRITTEN = """<PAGConfig version="1.0"><plugin ref="Other" version="1" id="{id}">
<parameters><parameter ref="Attack" type="float"/></parameters>
<views><view lang="pag-jsx"><div style="width: 300px; height: 200px; filter: blur(1px)"><h1>Mine</h1>
<div style="position: absolute; left: 50px; top: 20px"><PAGParameter ref="Attack">
<PAGRotarySlider size="50" color-fill="rgb(1, 2, 3)" inverted="1"/></PAGParameter></div></div></view></views>
<script type="text/javascript">pluginModel.setExternalListener({{}});</script></plugin></PAGConfig>"""


@pytest.fixture(scope="module")
def rack(tmp_path_factory):
    with Product(tmp_path_factory.mktemp("dp")) as product:
        product.screen = Screen(product)
        client = product.start_as_wire("--input", "demo", "--block", 1024)
        client.act("add_plugin", path="/usr/lib/vst3/ZamCompX2.vst3")
        (product.plugin,) = eventually(lambda: client.state().status.plugins)
        yield product


def designer(browser, rack, size=DESKTOP):
    return browser.open(rack, f"#/designer/1/{rack.plugin.id}", size)


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def upload(page, accept, content):
    file = {"name": "chosen", "mimeType": "application/octet-stream", "buffer": content}
    page.locator(f"input[accept^='{accept}']").set_input_files(file)


def exported(page):
    with page.expect_download() as download:
        button(page, "Export XML").click()
    return Path(download.value.path()).read_bytes()


def picture():
    image, file = Image.new("RGB", (400, 240), "#123456"), io.BytesIO()
    image.paste("#fedcba", (300, 0, 400, 240))
    image.save(file, "PNG")
    return file.getvalue()


def test_a_design_is_tried_kept_exported_imported_and_installed(browser, rack):
    page = designer(browser, rack)
    upload(page, "image", picture())
    expect(page.get_by_label("Panel width")).to_have_value("400")
    page.get_by_label("Parameter", exact=True).select_option("Attack")
    button(page, "Knob").click()
    drag(page, button(page, "Knob: Attack"), 100, 50)
    drag(page, page.locator(".corner"), 16, 16)
    button(page, "Inverted").click()
    button(page, "Pick fill from the picture").click()
    page.locator(".panel").click(position={"x": 350, "y": 200})
    button(page, "Value").click()
    page.get_by_label("Parameter", exact=True).select_option("Sidechain")
    button(page, "Button").click()
    for key in ("Control+ArrowDown", "Shift+ArrowRight"):
        page.keyboard.press(key)
    page.get_by_label("Text").fill(HOSTILE)
    button(page, "Ellipse").click()
    button(page, "Slider").click()
    page.keyboard.press("Delete")
    first = exported(page)

    plugin = ElementTree.fromstring(first).find("plugin")
    assert plugin.get("id") == rack.plugin.identifier
    ellipse, knob, _, _ = plugin.findall("views/view/div/div")
    assert "border-radius" in ellipse.get("style")
    assert "left: 108px; top: 58px" in knob.get("style")
    assert {"size": "66", "color-fill": "#fedcba", "inverted": "1"}.items() <= knob[0][0].attrib.items()
    assert {"text": HOSTILE, "width": "65"}.items() <= plugin.find(".//PAGButton").attrib.items()

    button(page, "Try live").click()
    page.frame_locator("iframe").frame_locator("iframe").get_by_text(HOSTILE).click()
    eventually(lambda: rack.client.state().setup.chain[0].values.get("Sidechain") == 1)

    page.get_by_role("link", name="Live").click()
    page.reload()
    page.go_back()
    assert exported(page) == first

    button(page, "Start afresh").click()
    expect(page.locator(".item")).to_have_count(0)
    upload(page, ".xml", first)
    expect(page.get_by_role("alert")).to_contain_text("Imported.")
    assert exported(page) == first

    button(page, "Install").click()
    expect(page.get_by_text("Installed as this plugin's panel")).to_be_visible()
    assert exported(designer(browser, rack, PHONE)) == first


def test_other_files_are_refused_or_say_what_is_dropped(browser, rack):
    page = designer(browser, rack, PHONE)
    upload(page, "image", b"no picture")
    expect(page.get_by_role("alert")).to_contain_text("chosen is not a picture")
    upload(page, ".xml", b"<PAGConfig>\n<plugin></PAGConfig>")
    expect(page.get_by_role("alert")).to_contain_text("ine 2")
    upload(page, ".xml", HANDWRITTEN.format(id="other").encode())
    expect(page.get_by_role("dialog")).to_contain_text("made for another plugin")
    losses = ["The script", "<h1> elements", "Text outside buttons", "The style filter"]
    expect(page.get_by_role("listitem")).to_have_text(losses)
    button(page, "Close").tap()
    button(page, "Knob: Attack").tap()
    expect(page.get_by_label("Left")).to_have_value("50")
    expect(page.get_by_label("Fill", exact=True)).to_have_value("#010203")


def test_a_control_moved_in_the_plugins_window_is_chosen(browser, rack):
    page, screen = designer(browser, rack), rack.screen
    choice = page.get_by_label("Parameter", exact=True)
    choice.select_option("Ratio")
    button(page, "Or move it in the plugin's window").click()
    window = eventually(lambda: screen.xdotool("search", "--onlyvisible", "--name", "Zam|Pedalboard").split())[0]

    def turn_the_attack_knob():
        screen.xdotool("mousemove", "--window", window, 45, 65, "click", 4)
        return choice.input_value() == "Attack"

    eventually(turn_the_attack_knob)
    expect(page.get_by_text("Attack moved: continuous")).to_be_visible()


def test_the_guide_leads_from_the_plugins_own_picture_to_a_control(browser, rack):
    page = designer(browser, rack)
    button(page, "Start afresh").click()
    guide = page.get_by_role("region", name="Guide")
    if button(page, "Guide").get_attribute("aria-expanded") == "false":  # An earlier test has installed a panel.
        button(page, "Guide").click()
    step = guide.locator("[aria-current]")
    button(guide, "Take the plugin's picture").click()
    expect(step).to_contain_text("Choose a parameter")
    window = rack.screen.xdotool("search", "--onlyvisible", "--name", "Zam|Pedalboard").split()[0]
    assert f"WIDTH={page.get_by_label('Panel width').input_value()}\n" in rack.screen.xdotool(
        "getwindowgeometry", "--shell", window
    )
    button(page, "Knob").click()
    expect(step).to_contain_text("Try live")
    button(page, "Try live").click()
    expect(step).to_contain_text("Install")
