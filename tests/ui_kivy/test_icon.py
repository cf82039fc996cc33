import subprocess

from tests.support.screen import Screen
from tests.support.waiting import eventually

WIDTH_HEIGHT_AND_FIRST_PIXEL = f"192, 192, {0xFF6C63FF}"


def test_the_window_has_dps_icon(product):
    screen = Screen(product)
    product.start("--input", "none", headless=False)
    window = eventually(lambda: screen.xdotool("search", "--onlyvisible", "--class", "^dp$")).strip()
    icon = ["xprop", "-id", window, "-notype", "32c", "_NET_WM_ICON"]
    eventually(lambda: WIDTH_HEIGHT_AND_FIRST_PIXEL in subprocess.check_output(icon, env=product.env, text=True))
