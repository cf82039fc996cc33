"""PAG templates, on a real plugin."""

import select
import shutil
import socket
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.support.browser import PHONE, TABLET, drag
from tests.support.waiting import eventually

TESTS = Path(__file__).parents[1]
SAMPLE, ID = TESTS / "io/server/panels/every_element.xml", "1416785781"
# Gives a script the port that the frame talks to the page through.
TAKE_PORT = """() => new Promise((done) => {
    const send = MessagePort.prototype.postMessage;
    MessagePort.prototype.postMessage = function (message) {
        [globalThis.port, MessagePort.prototype.postMessage] = [this, send];
        done();
    };
    reportError("anything");
})"""


@pytest.fixture(scope="module")
def plugin_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("plugin") / "good.so"
    subprocess.run(["cc", "-shared", "-fPIC", TESTS / "effects/plugins/troublemaker.c", "-o", path], check=True)
    return path


@pytest.fixture
def where(dp, plugin_file):
    """The page of a plugin that has no template yet."""
    shutil.rmtree(dp.config / "panels", ignore_errors=True)
    dp.client.act("switch_preset_slot", slot=0)
    dp.client.act("add_plugin", path=str(plugin_file))
    return f"#/effect/1/{dp.client.state().setup.chain[0].id}"


def template(view, script=""):
    views = f'<views><view lang="pag-jsx"><p id="ready">Ready</p>{view}</view></views>'
    return f'<PAGConfig><plugin id="{ID}">{views}<script><![CDATA[{script}]]></script></plugin></PAGConfig>'


def install(dp, xml):
    status, answer = dp.http("/api/v1/panels/install", "POST", xml.encode())
    assert status == 200, answer


def inside(page):
    return page.frame_locator("iframe").frame_locator("iframe")


def values(dp):
    return dp.client.state().setup.chain[0].values


def test_every_element_shows_and_moves_the_plugin(dp, browser, where):
    page = browser.open(dp, where, TABLET)
    expect(page.get_by_role("button", name="Import panel")).to_be_visible()
    page.locator("input[type=file]").set_input_files(SAMPLE)
    panel = inside(page)
    said, gain = panel.locator("output"), panel.get_by_role("slider", name="Gain")
    expect(said).to_have_text(f"created {ID} Gain 50 %;")
    expect(panel.locator(".pag-parameter-name")).to_have_text(["Gain", "Trouble"])
    expect(panel.locator("img")).to_have_js_property("naturalHeight", 2)
    expect(panel.locator(".pag-bar")).to_have_count(1)
    expect(panel.get_by_role("slider", name="absent")).to_be_disabled()
    expect(gain).to_have_css("background-color", "rgb(16, 20, 24)")
    expect(page.locator("iframe")).to_have_css("height", "260px")

    gain.hover()
    drag(page, gain, dy=-30)
    expect(panel.locator(".pag-parameter-value")).to_have_text("70 %")
    drag(page, panel.get_by_label("Cut"), dy=-15)
    expect(said).to_contain_text("Gain 0.6 60 %;")
    drag(page, panel.get_by_label("Trim"), dx=20)
    expect(gain).to_have_attribute("aria-valuetext", "40 %")
    panel.get_by_role("slider", name="Trouble").press("ArrowUp")
    panel.get_by_role("button", name="Zpoždění").tap()
    expect(panel.get_by_role("button", name="Dry")).to_have_attribute("aria-pressed", "false")
    panel.get_by_text("Quarter").click()
    eventually(lambda: values(dp) == {"Gain": 0.25, "Trouble": 0.05, "Delay": 1})

    dp.client.act("set_parameter", index=0, name="Gain", value=0.9)
    dp.client.act("rename_effect", index=0, name="<b>x</b>")
    dp.client.act("plugin_bypass", index=0)
    expect(gain).to_have_attribute("aria-valuenow", "0.9")
    expect(panel.locator("h2")).to_have_text(f"<b>x</b> {ID}")
    expect(said).to_contain_text("named <b>x</b>;")
    expect(said).to_contain_text("bypassed true;")
    dp.child("dp.effects.plugins.worker").kill()
    expect(said).to_contain_text("active true;")

    page.set_viewport_size({"width": PHONE[0], "height": PHONE[1]})
    eventually(lambda: 300 < page.locator("iframe").bounding_box()["width"] < PHONE[0])
    page.get_by_role("button", name="All parameters").click()
    expect(page.get_by_role("slider", name="Gain")).to_have_attribute("aria-valuenow", "0.125")


def test_a_broken_file_names_its_line_and_a_broken_script_leaves_the_controls(dp, browser, where):
    (dp.config / "panels").mkdir()
    (dp.config / "panels/mine.xml").write_text(template("\n\n<PAGKnob/>"))
    page = browser.open(dp, where)
    expect(page.get_by_text("mine.xml: line 3: <PAGKnob> is not a PAG element")).to_be_visible()
    expect(page.get_by_role("slider", name="Gain")).to_be_visible()

    def pick(xml):
        page.locator("input[type=file]").set_input_files({"name": "a.xml", "mimeType": "", "buffer": xml.encode()})

    pick(template("").replace(ID, "7"))
    expect(page.get_by_text(f"it is for the plugin with the id 7, and this one's is {ID}")).to_be_visible()
    pick(SAMPLE.read_text("utf-8").replace("const gain", "throw '<i>oh</i>'; const gain"))
    expect(page.get_by_text("script failed: <i>oh</i>")).to_be_visible()
    gain = inside(page).get_by_role("slider", name="Gain")
    gain.press("End")
    eventually(lambda: values(dp) == {"Gain": 1})

    page.evaluate("""async () => {
        const { session } = await import("/app/core/session.js");
        session.me.actions = [];
        session.dispatchEvent(new Event("change"));
    }""")
    expect(gain).to_be_disabled()
    page.get_by_role("button", name="Remove panel").click()
    page.get_by_role("button", name="Remove", exact=True).click()
    expect(page.get_by_role("slider", name="Gain")).to_be_visible()
    assert dp.http("/api/v1/panels") == (200, {"panels": []})


def test_a_template_reaches_no_address_and_not_the_page(dp, browser, where):
    tcp, udp = browser.enter_context(socket.create_server(("127.0.0.1", 0))), socket.socket(type=socket.SOCK_DGRAM)
    browser.enter_context(udp).bind(("127.0.0.1", 0))
    url = f"http://127.0.0.1:{tcp.getsockname()[1]}/"
    stun = f"stun:127.0.0.1:{udp.getsockname()[1]}"
    call = f"""{{ const link = new RTCPeerConnection({{ iceServers: [{{ urls: "{stun}" }}] }});
        link.createDataChannel(""); link.setLocalDescription(); }}"""
    view = f"""<img src="{url}"/><video src="{url}" poster="{url}"/><form action="{url}"/>
        <style>@import "{url}"; p {{ background: url({url}) }}</style><svg><image href="{url}"/></svg>"""
    install(dp, template(view))
    page = browser.open(dp, where)
    ready = inside(page).locator("#ready")
    reached = ready.evaluate(
        """async (_, [url, call]) => {
        const add = (tag, more) => document.body.appendChild(Object.assign(document.createElement(tag), more));
        const loaded = (element) => new Promise((onload, onerror) => Object.assign(element, { onload, onerror }));
        const own = new TextEncoder().encode(document.scripts[0].text);
        const hash = btoa(String.fromCharCode(...new Uint8Array(await crypto.subtle.digest("SHA-256", own))));
        for (const rel of ["preconnect", "dns-prefetch", "prefetch", "stylesheet"]) add("link", { rel, href: url });
        navigator.sendBeacon(url);
        document.forms[0].submit();
        await loaded(add("iframe", { srcdoc: `<script>${call}</script>` }));
        add("iframe", { src: url });
        const attempts = {
            fetch: () => fetch(url, { mode: "no-cors" }),
            socket: () => new Promise((onopen, onerror) => Object.assign(new WebSocket(url), { onopen, onerror })),
            script: () => loaded(add("script", { src: url, integrity: `sha256-${hash}`, crossOrigin: "" })),
            module: () => import(url),
            window: () => open(url).closed,
            call: () => eval(call),
            borrowedCall: () => new (add("iframe").contentWindow.RTCPeerConnection)(),
            page: () => top.document,
            outerFrame: () => parent.document,
            leavePage: () => { top.location = url; },
            leaveOuterFrame: () => { parent.location = url; },
            cookies: () => document.cookie,
            storage: () => localStorage,
            ownDocument: () => document.title,
        };
        const results = await Promise.allSettled(Object.values(attempts).map(async (attempt) => attempt()));
        return Object.keys(attempts).filter((_, place) => results[place].status === "fulfilled");
    }""",
        [url, call],
    )
    assert reached == ["ownDocument"]

    for target in (url, f"http://127.0.0.1:{dp.client.port}/api/mute/panic"):
        with page.expect_console_message(lambda line: "Framing" in line.text and "default-src 'none'" in line.text):
            ready.evaluate("(_, target) => { setTimeout(() => { location = target; }); }", target)
        page.get_by_role("button", name="Panel", exact=True).click()
        expect(ready).to_be_visible()
    assert not dp.client.state().panic
    assert select.select([tcp, udp], [], [], 0)[0] == []

    # The listeners do hear a page that has no guards.
    free = browser.device()
    free.goto(f"http://127.0.0.1:{dp.client.port}/api/v1/me")
    free.evaluate(f"() => {{ new Image().src = '{url}'; {call} }}")
    eventually(lambda: len(select.select([tcp, udp], [], [], 0)[0]) == 2)
    browser.errors.clear()


def test_the_page_stops_a_frame_that_breaks_the_rules(dp, browser, where):
    install(dp, template(""))
    page = browser.open(dp, where)
    ready = inside(page).locator("#ready")
    for message, count, reason in [
        ({"type": "set", "values": [[3, 0.5]]}, 1, "may not send"),
        ({"action": "panic_mute"}, 1, "may not send"),
        ({"type": "size", "width": 9, "height": 9}, 1000, "more than 200 messages"),
    ]:
        ready.evaluate(TAKE_PORT)
        ready.evaluate("(_, [m, n]) => { setTimeout(() => { while (n--) port.postMessage(m); }); }", [message, count])
        expect(page.get_by_text(reason)).to_be_visible()
        expect(page.locator("iframe")).to_have_count(0)
        page.get_by_role("button", name="Panel", exact=True).click()
    assert values(dp) == {}

    ready.evaluate("() => { for (let n = 1; n <= 5000; n++) pluginModel.getParameter('Gain').value = n / 5000; }")
    eventually(lambda: values(dp) == {"Gain": 1})
    expect(ready).to_be_visible()
    assert set(browser.errors) <= {"anything"}
    browser.errors.clear()


def test_a_panel_that_froze_its_tab_is_not_started_again_until_asked(dp, browser, where):
    install(dp, template("", "console.log('looping'); for (;;);"))
    frozen = browser.device()
    # It cannot tidy up, even in a browser that keeps the frame apart.
    frozen.add_init_script("Storage.prototype.removeItem = () => {}")
    with frozen.expect_console_message(lambda line: line.text == "looping"):
        frozen.goto(address := f"http://127.0.0.1:{dp.client.port}/{where}", wait_until="commit")
    frozen.close()
    install(dp, template(""))
    page = frozen.context.new_page()
    page.goto(address)
    expect(page.get_by_text("frozen the page last time")).to_be_visible()
    expect(page.get_by_role("button", name="Remove panel")).to_be_enabled()
    page.get_by_role("button", name="Panel", exact=True).click()
    expect(inside(page).locator("#ready")).to_be_visible()
    page.reload()
    expect(inside(page).locator("#ready")).to_be_visible()
