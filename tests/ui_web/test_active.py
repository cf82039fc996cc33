from playwright.sync_api import expect

from tests.support.browser import PHONE, TABLET
from tests.support.waiting import eventually


def test_an_effect_is_made_inactive_beside_its_bypass_and_on_a_phone_from_its_menu(browser, dp):
    page = browser.open(dp, f"#/effect/1/{dp.client.state().setup.chain[0].id}", TABLET)
    active = page.get_by_role("button", name="Active", exact=True)
    active.click()
    expect(page.get_by_text("Not active: it is unloaded")).to_be_visible()
    assert not dp.client.state().setup.chain[0].active
    page.set_viewport_size({"width": PHONE[0], "height": PHONE[1]})
    expect(active).to_be_hidden()
    page.get_by_role("button", name="More", exact=True).click()
    page.get_by_role("button", name="Activate").click()
    eventually(lambda: dp.client.state().setup.chain[0].active)
