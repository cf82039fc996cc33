from playwright.sync_api import expect

from dp.state.events.lanes import lane_named
from dp.state.soundboard import LaneEffect, WetRange
from tests.support.waiting import eventually


def test_a_lane_gets_an_effect_and_a_wet_range(browser, dp):
    dp.client.act("keys_toggle", enabled=True)
    page = browser.open(dp, "#/keys")
    page.get_by_role("button", name="Effects").click()
    page.get_by_role("dialog").get_by_role("button", name="Filter").click()
    page.get_by_role("slider", name="Wet from").press("Home")
    page.get_by_label("Add an effect").select_option("reverb")
    page.get_by_role("slider", name="Mix").press("End")
    page.get_by_role("button", name="On", exact=True).click()
    eventually(lambda: lane_named(dp.client.state(), "Filter").effects == (LaneEffect("reverb", {"mix": 100}, True),))
    assert lane_named(dp.client.state(), "Filter").hold.wet == WetRange(0, 100)
    page.get_by_role("button", name="Remove Reverb").click()
    expect(page.get_by_role("slider", name="Mix")).to_have_count(0)
    dp.client.act("keys_toggle", enabled=False)
