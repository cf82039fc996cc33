"""CPU and delay on PipeWire, beside pw-loopback on the same server, and what an application costs as an input."""

import sys
import tempfile
import time
from pathlib import Path

import psutil
import soundfile

from tests.support.product import Product
from tests.support.sound import RATE, lag, noise
from tests.support.sound_servers import PipeWireDesktop
from tests.support.waiting import eventually

BLOCK, SECONDS, APPLICATIONS = 256, 8, 8


def share_of_a_core(*roots):
    """Of these processes and their children. The server counts too, since it does part of the work."""
    processes = [each for pid in roots for each in (psutil.Process(pid), *psutil.Process(pid).children(True))]

    def used():
        tasks = (task for process in processes for task in Path(f"/proc/{process.pid}/task").iterdir())
        return sum(int((task / "schedstat").read_text().split()[0]) for task in tasks) / 1e9

    time.sleep(1)
    before = used()
    time.sleep(SECONDS)
    return (used() - before) / SECONDS


def delay_ms(desktop, port):
    """Records the microphone and `port` side by side, on one clock."""
    path = desktop.product.home / "tape.wav"
    tape = desktop.spawn("pw-record", "--target=0", "-P", "{ node.name=tape }", f"--rate={RATE}", "--channels=2", path)
    desktop.link("yeti:capture_MONO", "tape:input_FL")
    desktop.link(port, "tape:input_FR")
    time.sleep(2)
    tape.terminate()
    tape.wait()
    heard = soundfile.read(path)[0][-RATE:]
    return 1000 * lag(heard[:, :1], heard[:, 1:]) / RATE


def report(name, share, baseline, delay):
    print(f"{name:16} {share:.1%} of a core, {share / baseline:.1f} times pw-loopback; delay {delay:.1f} ms")


def measure(product, desktop):
    desktop.start().plug_microphone("yeti", "Blue Yeti")
    desktop.plug_output("speakers", "Speakers")
    desktop.set("clock.force-quantum", BLOCK)
    soundfile.write(room := product.home / "room.wav", noise(120)[:, 0], RATE)
    desktop.spawn("pw-play", "--target=0", "-P", "{ node.name=air }", room)
    desktop.link("air:output_MONO", "yeti:input_MONO")

    source = "--playback-props=media.class=Audio/Source node.name=loopback"
    loopback = desktop.spawn("pw-loopback", "-c", 2, "-m", "[FL FR]", "--capture=yeti", source)
    eventually(lambda: "loopback:" in desktop.run("pw-link", "--output"))
    chat = desktop.spawn("pw-record", "--target=loopback", "/dev/null")
    baseline = share_of_a_core(loopback.pid, desktop.server.pid)
    report("pw-loopback", baseline, baseline, delay_ms(desktop, "loopback:capture_FL"))
    for process in (chat, loopback):
        process.terminate()

    client = product.start("--input", "Blue Yeti", "--block", BLOCK)
    client.act("virtual_microphone", enabled=True)
    eventually(lambda: "dp Microphone" in desktop.sources())
    desktop.spawn("pw-record", "--target=dp_microphone", "/dev/null")
    roots = product.process.pid, desktop.server.pid
    auto = share_of_a_core(*roots)
    print(f"{'dp with Auto':16} {auto:.1%} of a core, {auto / baseline:.1f} times pw-loopback")
    client.act("switch_preset_slot", slot=0)
    report("dp, empty chain", share_of_a_core(*roots), baseline, delay_ms(desktop, "dp_microphone:capture_FL"))

    client.act("mixer_toggle", enabled=True)
    for number in range(APPLICATIONS):
        desktop.spawn("pw-play", "-P", f"{{ application.name=Player{number} }}", desktop.tone_file(400))
    without = share_of_a_core(*roots)
    for number in range(APPLICATIONS):
        client.act("add_track", input=f"app:Player{number}")
    eventually(lambda: desktop.run("pw-link", "--links").count("-> dp:app_") >= APPLICATIONS)
    each = (share_of_a_core(*roots) - without) / APPLICATIONS
    print(f"{'An application':16} {each:.2%} of a core, {each / baseline:.2f} times pw-loopback, with its track")


def main():
    release = sys.argv[1] if sys.argv[1:] else "pipewire-backports"
    with (
        tempfile.TemporaryDirectory() as home,
        Product(Path(home)) as product,
        PipeWireDesktop(product, release) as desktop,
    ):
        measure(product, desktop)


if __name__ == "__main__":
    main()
