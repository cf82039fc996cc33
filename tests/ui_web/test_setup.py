"""The Setup page, on a phone."""

from playwright.sync_api import expect

from tests.support.waiting import eventually

HTML = "<b>loud</b>"


def press(page, *names):
    for name in names:
        page.get_by_role("button", name=name).last.click()


def test_a_model_that_cannot_be_downloaded_says_why_and_is_offered_again(dp, browser):
    card = browser.open(dp, "#/setup").get_by_label("Noise Removal", exact=True)
    press(card, "Get DeepFilterNet3")
    expect(card).to_contain_text("Cannot download DeepFilterNet3")  # The tests give it no address.
    expect(card.get_by_role("button", name="Get DeepFilterNet3")).to_be_enabled()
    dp.client.act("dismiss_notice", id=dp.client.state().status.notices[-1].id)


def test_slots_are_filled_named_copied_and_carried_in_a_file(dp, browser, tmp_path):
    page = browser.open(dp, "#/setup")

    def slots():
        return dp.client.state().setup.slots

    press(page, "Slot A", "Load a starting preset", "Podcast", "Slot A", "Rename")
    page.get_by_role("dialog").get_by_role("textbox").fill(HTML)
    press(page, "OK")
    expect(page.get_by_label("Slot A", exact=True)).to_contain_text(HTML)
    with page.expect_download() as download:
        press(page, "Slot A", "Export")
    download.value.save_as(tmp_path / "a.dppreset")
    with page.expect_file_chooser() as chooser:
        press(page, "Slot B", "Import")
    chooser.value.set_files(tmp_path / "a.dppreset")
    page.get_by_role("dialog", name="Import a.dppreset?").get_by_role("button", name="Import").click()
    eventually(lambda: len(slots()[1].chain) == len(slots()[0].chain) > 0)
    press(page, "Slot A", "Copy to another slot", "E empty")
    eventually(lambda: slots()[4].chain)
    press(page, "Undo")
    eventually(lambda: not slots()[4].chain)


def test_devices_follow_both_ways_and_any_action_has_a_form(dp, browser):
    page = browser.open(dp, "#/setup")
    page.get_by_label("Headphones buffer").select_option("1024 frames")
    eventually(lambda: dp.client.state().monitor.block == 1024)
    dp.client.act("select_monitor", block=100)
    expect(page.get_by_label("Headphones buffer")).to_have_value("100 frames")
    press(page, "Any action")
    page.get_by_label("Search actions").fill("set_uxd")
    press(page, "set_uxd")
    page.get_by_label("buffer_ms").fill("50")
    page.get_by_label("headerless").select_option("true")
    press(page, "Do it")
    expect(page.get_by_text("Done: set_uxd")).to_be_visible()
    uxd = dp.client.state().preferences.uxd
    assert (uxd.buffer_ms, uxd.headerless) == (50, True)
