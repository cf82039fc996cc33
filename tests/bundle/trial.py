"""Uses the Windows bundle as a user would: `dp.com -P trial.py INSTALLER FOLDER`, with the dp.com of the unpacked zip.

It installs, upgrades and uninstalls dp for this user, so it runs only where dp has never been. FOLDER gets its files.
"""

import ast
import json
import os
import runpy
import subprocess
import sys
import time
import urllib.request
from importlib.util import find_spec
from pathlib import Path
from types import SimpleNamespace

import av
import numpy as np
import soundfile
from PIL import ImageGrab

import dp
from dp.effects.plugins.scan.scanner import examine
from dp.io.desktop.receiver_install import install_for_obs

windows = SimpleNamespace(**runpy.run_path(str(Path(__file__).with_name("windows.py"))))
INSTALLER, WORK = (Path(word).absolute() for word in sys.argv[1:])
PORTABLE = Path(sys.executable).parent
INSTALLED = Path(os.environ["LOCALAPPDATA"], "내 프로그램", "dp 마이크")
SETTINGS = Path(os.environ["APPDATA"], "dp")
SHORTCUT = Path(os.environ["APPDATA"], "Microsoft/Windows/Start Menu/Programs/dp.lnk")
RUN_KEY = r"Software\Microsoft\Windows\CurrentVersion\Run"
UNINSTALL_KEY = r"Software\Microsoft\Windows\CurrentVersion\Uninstall\dp"
OTHER_SYSTEMS = {"Xlib", "jeepney", "fcntl", "resource", "termios", "pwd", "grp", "_posixshmem", "supriya_midi"}
OTHER_SYSTEMS |= {"pulsectl", "AppKit", "PyObjCTools", "Quartz"}
ICON_COLOUR = 0x6C, 0x63, 0xFF
RATE, TIMEOUT_S = 48000, 180


def eventually(check):
    deadline = time.monotonic() + TIMEOUT_S
    while True:
        try:
            if result := check():
                return result
        except (OSError, soundfile.SoundFileError):
            pass
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.05)


def command(*words, home=INSTALLED):
    done = subprocess.run([home / "dp.com", *words], capture_output=True, text=True, input="", timeout=TIMEOUT_S)
    assert done.returncode == 0, done.stderr
    return done.stdout


def api(route, body=None, settings=SETTINGS):
    port = json.loads((settings / "instance.json").read_text())["port"]
    data = None if body is None else json.dumps(body).encode()
    with urllib.request.urlopen(f"http://127.0.0.1:{port}/{route}", data, timeout=30) as answer:
        content = answer.read()
    return json.loads(content) if route.startswith("api/") else content


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def login_commands():
    return [line for line in windows.registry(RUN_KEY).values() if str(INSTALLED) in line]


def photograph_the_window(name):
    window = eventually(lambda: windows.shown_window("SDL_app", "dp"))

    def is_drawn():
        picture = ImageGrab.grab(windows.client_area(window)).convert("RGB")
        picture.save(WORK / name)
        return picture.getcolors(200) is None  # Only smoothed text has more colours than that.

    eventually(is_drawn)


def everything_that_dp_imports_is_there():
    names = set()
    for file in Path(dp.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import):
                names.update(alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                names.add(node.module)
    packages = {name.partition(".")[0] for name in names} - OTHER_SYSTEMS
    assert not (missing := [name for name in packages if not find_spec(name)]), missing
    assert not find_spec("matplotlib")
    libraries = "pedalboard, rtmidi, sounddevice, soxr, ssl, argon2, pystray, tkinter"
    command("-P", "-c", f"import {libraries}; tkinter.Tk().destroy()", home=PORTABLE)


def the_zip_plays_and_keeps_its_settings_beside_it():
    for name in ("first", "second"):
        heard, started = WORK / f"{name}.wav", time.monotonic()
        playing = subprocess.Popen([PORTABLE / "dp.exe", "--headless", "--input", "demo", "--output", f"file:{heard}"])
        eventually(lambda heard=heard: heard.exists() and np.any(soundfile.read(heard)[0]))
        print(f"  {name} start to audio: {time.monotonic() - started:.1f} s")
        assert eventually(lambda: api("api/v1/state", settings=PORTABLE / "config"))["state"]["status"]["portable"]
        command("ctl", "quit", home=PORTABLE)
        assert playing.wait(TIMEOUT_S) == 0
    assert not SETTINGS.exists()


def a_failure_shows_in_a_message_box():
    os.startfile(PORTABLE / "dp.exe", arguments="process missing.wav out.wav")
    windows.close(eventually(lambda: windows.shown_window("#32770", "dp")))
    eventually(lambda: "dp.exe" not in windows.processes_in(PORTABLE).values())


def install():
    subprocess.run(f'"{INSTALLER}" /S /D={INSTALLED}', check=True)  # NSIS takes this path without quotes.
    assert windows.registry(UNINSTALL_KEY)["DisplayVersion"] == dp.__version__
    assert all((INSTALLED / name).exists() for name in ("dp.streamDeckPlugin", "dp-licences.txt"))


def another_python_does_not_disturb_it():
    (WORK / "json.py").write_text("raise SystemExit('This is not the standard library.')")
    others = os.environ | {"PYTHONHOME": str(WORK), "PYTHONPATH": str(WORK)}
    subprocess.run([INSTALLED / "dp.com", "devices"], env=others, cwd=WORK, check=True, capture_output=True, input=b"")


def the_start_menu_opens_the_window_and_no_console():
    consoles = windows.consoles()
    os.startfile(SHORTCUT)
    photograph_the_window("window.png")
    assert windows.icon_colour(INSTALLED / "dp.exe") == ICON_COLOUR
    running = windows.processes_in(INSTALLED)
    assert len(running) >= 3, running  # The control process, the engine and the window.
    assert set(running.values()) == {"dp.exe"}
    assert not windows.consoles() - consoles
    # That check does notice a console.
    sleep = [PORTABLE / "dp.com", "-P", "-c", "import time; print(flush=True); time.sleep(60)"]
    with subprocess.Popen(sleep, stdout=subprocess.PIPE, creationflags=subprocess.CREATE_NEW_CONSOLE) as other:
        other.stdout.readline()
        found = windows.consoles() - consoles
        other.kill()
    assert found


def the_api_answers():
    assert b"<html" in api("")
    assert api("api/v1/actions/set_volume", {"target": "output", "value": 0.5})["ok"]
    command("ctl", "set_preferences", "start_with_system=true", "language=ko")
    assert eventually(login_commands) == [f'"{INSTALLED / "dp.exe"}" -P -m dp run']


def files_are_processed():
    tone = (0.2 * np.sin(2 * np.pi * 220 * np.arange(2 * RATE) / RATE)).astype(np.float32)
    soundfile.write(WORK / "목소리 1.flac", tone, RATE)
    command("process", WORK / "목소리 1.flac", WORK / "결과 1.wav", "--preset", "podcast")
    result = soundfile.read(WORK / "결과 1.wav")[0]
    assert len(result) >= len(tone)
    assert 0 < np.abs(result).max() <= 1
    with av.open(str(WORK / "결과 1.wav")) as decoded:
        assert sum(frame.samples for frame in decoded.decode(audio=0)) == len(result)


def the_receiver_installs_with_no_compiler():
    install_for_obs(print)
    found = examine(Path(os.environ["PROGRAMFILES"], "VSTPlugins", "dp-receiver.dll"))
    assert [plugin.name for plugin in found.plugins] == ["dp Receiver"], found


def an_upgrade_closes_dp_and_keeps_its_settings():
    setup = api("api/v1/state")["state"]["setup"]
    (outdated := INSTALLED / "dp-runtime" / "Lib" / "outdated.py").touch()
    subprocess.run([INSTALLER, "/S"], check=True)  # It finds the folder by itself.
    assert not outdated.exists()
    assert not windows.processes_in(INSTALLED)
    os.startfile(INSTALLED / "dp.exe")
    assert eventually(lambda: api("api/v1/state"))["state"]["setup"] == setup
    photograph_the_window("window-korean.png")
    assert login_commands()


def uninstalling_leaves_only_what_is_the_users():
    command("ctl", "quit")
    eventually(lambda: not windows.processes_in(INSTALLED))
    (INSTALLED / "notes.txt").touch()
    settings = contents(SETTINGS)
    subprocess.run(windows.registry(UNINSTALL_KEY)["QuietUninstallString"], check=True)
    eventually(lambda: not windows.registry(UNINSTALL_KEY))  # The uninstaller goes on in a copy of itself.
    assert [path.name for path in INSTALLED.iterdir()] == ["notes.txt"]
    assert not SHORTCUT.exists()
    assert not login_commands()
    assert SETTINGS / "settings.json" in settings
    assert contents(SETTINGS) == settings


STEPS = (
    everything_that_dp_imports_is_there,
    the_zip_plays_and_keeps_its_settings_beside_it,
    a_failure_shows_in_a_message_box,
    install,
    another_python_does_not_disturb_it,
    the_start_menu_opens_the_window_and_no_console,
    the_api_answers,
    files_are_processed,
    the_receiver_installs_with_no_compiler,
    an_upgrade_closes_dp_and_keeps_its_settings,
    uninstalling_leaves_only_what_is_the_users,
)

if __name__ == "__main__":
    if SETTINGS.exists() or windows.registry(UNINSTALL_KEY):
        sys.exit("This user already has dp, and the trial would change it.")
    for step in STEPS:
        print(step.__name__.replace("_", " "))
        step()
    print(f"{len(STEPS)} passed, 0 failed")
