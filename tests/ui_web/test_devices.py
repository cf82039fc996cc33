"""The Setup page's devices. This machine has no such devices, so the page is given their state directly."""

from playwright.sync_api import expect

from dp.state.codec import dump
from dp.state.devices import Device

PRETEND = """async (changes) => {
    const { session } = await import("/app/core/session.js");
    const state = structuredClone(session.state);
    for (const [part, fields] of Object.entries(changes)) Object.assign(state[part], fields);
    Object.defineProperty(session, "state", { get: () => state, set: () => {}, configurable: true });
    window.sent = [];
    session.act = async (...request) => void sent.push(request);
    session.dispatchEvent(new Event("change"));
}"""


def choose(page, device):
    devices = {"host_api": device.host_api, "input": device.name}
    page.evaluate(PRETEND, {"status": {"available": [dump(device)]}, "devices": devices})


def test_the_lists_follow_the_device(dp, browser):
    page = browser.open(dp, "#/setup")
    panel = page.get_by_role("button", name="ASIO control panel")
    choose(page, Device("System default", "PipeWire", 2, 0, 48000, follows="Blue Yeti"))
    expect(page.get_by_role("combobox", name="Input", exact=True)).to_have_value("System default: Blue Yeti")
    expect(panel).to_be_hidden()

    choose(page, Device("Interface", "ASIO", 2, 2, 48000, rates=(48000, 96000), blocks=(128,)))
    expect(page.get_by_label("Sample rate").locator("option")).to_have_text(
        ["48000 Hz", "96000 Hz", "The device's own"]
    )
    expect(page.get_by_role("combobox", name="Buffer", exact=True).locator("option")).to_have_text(
        ["128 frames", "2048 frames"]
    )
    panel.click()
    assert page.evaluate("sent") == [["driver_panel", {}]]


def test_switching_dp_microphone_off_asks_only_while_something_listens(dp, browser):
    page = browser.open(dp, "#/setup")
    switch = page.get_by_role("button", name='Offer "dp Microphone"')
    page.evaluate(PRETEND, {"preferences": {"virtual_microphone": True}})
    expect(switch).to_have_attribute("aria-pressed", "true")
    switch.click()
    assert page.evaluate("sent") == [["virtual_microphone", {"enabled": False}]]

    page.evaluate(PRETEND, {"status": {"virtual_listeners": ["Discord", "OBS"]}})
    expect(page.get_by_text("Listening now: Discord, OBS")).to_be_visible()
    switch.click()
    expect(page.get_by_role("dialog")).to_contain_text("Discord, OBS")
    assert page.evaluate("sent") == []
    page.get_by_role("button", name="Switch off").click()
    assert page.evaluate("sent") == [["virtual_microphone", {"enabled": False, "force": True}]]
