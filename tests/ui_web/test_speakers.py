from playwright.sync_api import expect

from tests.support.waiting import eventually


def test_the_switch_starts_the_canceller_and_says_how_it_is_doing(dp, browser):
    page = browser.open(dp, "#/setup")
    page.get_by_role("button", name="I use speakers").click()
    expect(page.get_by_text("No echo found yet")).to_be_visible()
    expect(page.get_by_role("combobox", name="Speakers")).to_have_value("System default")
    eventually(lambda: any("echo_removed_db" in readings for readings in dp.client.telemetry().effects.values()))
