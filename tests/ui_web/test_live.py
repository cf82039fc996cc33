"""The remote's microphone page, in Chromium."""

import json

import pytest
from playwright.sync_api import expect

from tests.support.browser import DESKTOP, drag
from tests.support.waiting import eventually

MARKUP = "<img src=x onerror=alert(1)>&amp;<b>"


def slider(page, name):
    return page.get_by_role("slider", name=name, exact=True)


def pressable(page, name):
    return page.get_by_role("button", name=name)


class Link:
    """A page whose WebSocket can hold back what it sends, as a poor network does."""

    def __init__(self, browser, dp):
        self.page, self.held = browser.device(), None
        self.page.clock.install()
        self.page.route_web_socket("**/api/v1/events*", self._connect)
        self.page.goto(f"http://127.0.0.1:{dp.client.port}/")
        expect(slider(self.page, "Gain")).to_be_enabled()

    def _connect(self, socket):
        self.server = server = socket.connect_to_server()
        socket.on_message(lambda text: server.send(text) if self.held is None else self.held.append(text))

    def release(self):
        held, self.held = self.held, None
        for text in held:
            self.server.send(text)


def test_two_clients_see_each_other_and_a_stray_tap_moves_nothing(dp, browser):
    phone, desktop = browser.open(dp), browser.open(dp, size=DESKTOP)
    slider(phone, "Volume").tap(position={"x": 10, "y": 10})
    drag(phone, slider(phone, "Gain"), dx=-400)
    expect(slider(desktop, "Gain")).to_have_attribute("aria-valuetext", "off")
    slider(desktop, "Gain").press("PageUp")
    expect(slider(phone, "Gain")).to_have_attribute("aria-valuenow", "0.2")
    pressable(desktop, "Mute the microphone").press("Space")
    expect(phone.get_by_role("status")).to_contain_text("MUTED")
    state = dp.client.state()
    assert (state.setup.input_gain, state.setup.output_volume, state.input_muted) == (0.2, 1, True)


def test_panic_locks_the_controls_and_a_second_tap_does_not_release_it(dp, browser):
    page = Link(browser, dp).page
    page.clock.pause_at(page.evaluate("Date.now()") / 1000 + 1)
    pressable(page, "PANIC").tap(force=True)
    eventually(lambda: page.clock.run_for(20) or pressable(page, "RELEASE").count())
    pressable(page, "RELEASE").dispatch_event("click")
    page.clock.resume()
    expect(slider(page, "Volume")).to_be_disabled()
    page.clock.fast_forward(900)
    assert dp.client.state().panic
    pressable(page, "RELEASE").tap()
    expect(slider(page, "Volume")).to_be_enabled()


def test_panic_and_mute_answer_a_hurried_hand(dp, browser):
    page, sent = browser.device(), []
    page.on("websocket", lambda socket: socket.on("framesent", lambda text: sent.append(json.loads(text))))
    page.add_init_script("window.now = 0; performance.now = () => now")
    page.goto(f"http://127.0.0.1:{dp.client.port}/")
    mute, panic = pressable(page, "Mute the microphone"), page.locator(".panic")
    expect(mute).to_be_enabled()
    screen = page.context.new_cdp_session(page)
    boxes = [control.bounding_box() for control in (slider(page, "Gain"), mute, panic)]
    on_fader, on_mute, on_panic = ({"x": box["x"] + 40, "y": box["y"] + 20, "id": id} for id, box in enumerate(boxes))

    def touch(phase, *fingers, after_ms=0):
        page.evaluate(f"now += {after_ms}")
        screen.send("Input.dispatchTouchEvent", {"type": f"touch{phase}", "touchPoints": fingers})

    touch("Start", on_fader)
    touch("Start", on_fader, on_mute)
    touch("End", on_mute)
    expect(mute).to_have_attribute("aria-pressed", "true")
    touch("Start", on_fader, on_panic)
    expect(panic).to_have_text("RELEASE")
    touch("End", on_panic, after_ms=900)
    touch("End")
    for _ in range(3):
        touch("Start", on_panic, after_ms=500)
        touch("End")
    mute.focus()
    for _ in range(4):
        page.keyboard.down("Enter")
    expect(mute).to_have_attribute("aria-pressed", "false")  # So dp has had all that came before.
    assert [command["params"] for command in sent if command.get("action") == "panic_mute"] == [{"muted": True}] * 4


def test_a_bookmarked_effect_with_a_long_name_keeps_its_controls_and_has_a_way_back(dp, browser):
    dp.client.act("switch_preset_slot", slot=0)
    dp.client.act("add_effect", kind="compressor")
    dp.client.act("rename_effect", index=0, name="W" * 256)
    page = browser.open(dp, f"#/effect/1/{dp.client.state().setup.chain[0].id}")
    assert page.get_by_role("heading").bounding_box()["height"] < 100
    pressable(page, "Back").tap()
    expect(slider(page, "Gain")).to_be_visible()
    pressable(page, "More").tap()
    expect(page.get_by_role("dialog")).to_be_visible()
    dp.client.act("remove_effect", index=0)
    expect(page.get_by_role("dialog")).to_have_count(0)


def test_a_fader_answers_before_dp_does_and_ends_where_dp_says(dp, browser):
    link = Link(browser, dp)
    gain, link.held = slider(link.page, "Gain"), []
    for _ in range(3):
        gain.press("PageUp")
    expect(gain).to_have_attribute("aria-valuenow", "1.6")
    assert sum("set_volume" in text for text in link.held) == 1
    dp.client.act("panic_mute")
    link.release()
    expect(link.page.get_by_role("alert")).to_contain_text("blocked by panic")
    expect(gain).to_have_attribute("aria-valuenow", "1")


def test_a_link_that_goes_quiet_is_noticed_and_a_page_opened_meanwhile_loads_afterwards(dp, browser):
    link = Link(browser, dp)
    link.page.route("**/api/v1/me", lambda route: route.abort())
    link.held = []
    eventually(lambda: link.page.clock.run_for(5000) or "NO CONNECTION" in link.page.title())
    link.page.route("**/setup.js", lambda route: route.abort())
    link.page.get_by_role("link", name="Setup").tap()
    expect(link.page.get_by_text("could not be loaded")).to_be_visible()
    link.held = None
    link.page.unroute_all()
    expect(slider(link.page, "Ceiling")).to_be_enabled()


def test_the_remote_and_the_overlay_outlast_a_restart(product, browser):
    product.start("--input", "demo", "--output", "file:out.wav")
    page, overlay = browser.open(product), browser.device()
    overlay.goto(f"{page.url}overlay")
    expect(overlay.get_by_role("status")).to_contain_text("ON AIR")
    expect(page.get_by_role("meter", name="IN level")).not_to_have_attribute("aria-valuenow", "-60")
    product.client.act("input_mute_toggle")
    product.stop()
    for each in (page, overlay):
        expect(each.get_by_role("status")).to_contain_text("NO CONNECTION")
    expect(pressable(page, "PANIC")).to_be_disabled()
    assert page.locator("main:not([inert]), [aria-pressed]:enabled, [aria-disabled=false]").count() == 0
    product.start()
    for each in (page, overlay):
        expect(each.get_by_role("status")).to_contain_text("MUTED")
    pressable(page, "Mute the microphone").tap()
    eventually(lambda: not product.client.state().input_muted)


def test_the_chain_is_edited_and_names_stay_text(dp, browser):
    dp.client.act("rename_slot", slot=0, name=MARKUP)
    page = browser.open(dp)
    pressable(page, MARKUP).tap()
    pressable(page, "Play it with no effects").tap()
    pressable(page, "Add effect").tap()
    pressable(page, "Compressor").tap()
    pressable(page, "More").tap()
    pressable(page, "Rename").tap()
    page.get_by_role("dialog").get_by_role("textbox").fill(MARKUP)
    page.keyboard.press("Enter")
    page.get_by_role("link", name=MARKUP).tap()
    expect(page.get_by_role("heading")).to_have_text(MARKUP)
    slider(page, "Ratio").press("End")
    eventually(lambda: dp.client.state().setup.chain[0].values == {"ratio": 20})
    assert page.locator("img, b").count() == 0
    dp.client.act("remove_effect", index=0)
    expect(page.get_by_role("heading")).to_contain_text("no longer")


def test_pads_are_down_under_each_finger_or_key_until_a_release_a_cancel_or_leaving(dp, browser):
    def down(*lanes):
        eventually(lambda: set(dp.client.state().status.keys.down) == set(lanes))

    lanes = [{"name": "Filter", "hold": {"effect": "low_pass", "time_ms": 10}}, {"name": "Kick", "sound": "dp:kick"}]
    dp.client.act("import_profile", profile={"name": "Pads only", "lanes": lanes})
    page = browser.open(dp, "#/keys")
    pressable(page, "Switch on").tap()
    eventually(lambda: dp.client.telemetry().hold_depths)  # The sounds have loaded.
    boxes = [pressable(page, lane).bounding_box() for lane in ("Filter", "Kick")]
    fingers = [{"x": box["x"] + 20, "y": box["y"] + 20, "id": id} for id, box in enumerate(boxes)]
    screen = page.context.new_cdp_session(page)
    screen.send("Input.dispatchTouchEvent", {"type": "touchStart", "touchPoints": fingers})
    down("Filter", "Kick")
    expect(pressable(page, "Filter")).to_contain_text("depth 100%")
    screen.send("Input.dispatchTouchEvent", {"type": "touchCancel", "touchPoints": []})
    down()
    pressable(page, "Kick").focus()
    page.keyboard.down("Space")
    expect(pressable(page, "Kick")).to_have_attribute("aria-pressed", "true")
    page.evaluate("location.hash = '#/live'")
    down()


def test_the_first_load_is_small_local_installable_and_cannot_be_given_markup(dp, browser):
    page, responses = browser.device(), []
    page.on("response", responses.append)
    page.goto(home := f"http://127.0.0.1:{dp.client.port}/")
    expect(slider(page, "Gain")).to_be_enabled()
    assert all(response.url.startswith(home) and response.ok for response in responses)
    state = page.request.get(f"{home}api/v1/state").body()
    assert len(state) + sum(len(response.body()) for response in responses) < 200_000
    manifest = page.context.new_cdp_session(page).send("Page.getAppManifest")
    assert (manifest["errors"], manifest["manifest"]["display"]) == ([], "kStandalone")
    for control in page.locator("button, a, [role=slider]").all():
        assert not (box := control.bounding_box()) or min(box["width"], box["height"]) >= 44
    with pytest.raises(Exception, match="TrustedHTML"):
        page.evaluate("document.body.innerHTML = '<b>'")


@pytest.mark.parametrize("path", ["/app/../__init__.py", "/app/%2e%2e/audio/data/CREDITS.md", "/app/tsconfig.json"])
def test_only_the_remotes_own_files_are_served(dp, path):
    assert dp.http(path)[0] == 404
