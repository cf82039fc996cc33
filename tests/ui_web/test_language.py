from playwright.sync_api import expect

from tests.support.languages import MESSAGES, english_among


def test_a_korean_browser_gets_korean_until_english_is_chosen(browser, dp):
    dp.client.act("rename_slot", slot=1, name="Live")
    page = browser.device(locale="ko-KR")
    page.goto(f"http://127.0.0.1:{dp.client.port}/")
    for where, sign in [("live", "노이즈 제거"), ("history", "슬롯 이름 변경"), ("account", "그룹"), ("setup", "언어")]:
        page.evaluate("where => { location.hash = `#/${where}` }", where)
        expect(page.get_by_role("main")).to_contain_text(sign)
        assert set(english_among(page.locator("body").inner_text().splitlines())) <= {"Live"}
    expect(page.get_by_role("button", name="슬롯 B")).to_contain_text("Live")

    translate = "async all => all.map((await import('/app/core/language.js')).trMessage)"
    assert page.evaluate(translate, list(MESSAGES)) == list(MESSAGES.values())

    page.get_by_label("언어").select_option("English")
    expect(page.get_by_role("link", name="History")).to_be_visible()
    assert page.evaluate("document.fonts.load('1em Lucide').then(fonts => fonts.length)") == 1
