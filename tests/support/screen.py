"""A virtual X display, and xdotool on it."""

import os
import subprocess


class Screen:
    def __init__(self, product, size="1280x720"):
        """The product's later processes get this display."""
        reader, writer = os.pipe()
        words = ["Xvfb", "-displayfd", writer, "-screen", 0, f"{size}x24", "-noreset"]
        product.spawn(*words, pass_fds=[writer], stderr=subprocess.DEVNULL)
        os.close(writer)
        with os.fdopen(reader) as number:
            product.env["DISPLAY"] = f":{int(number.readline())}"
        self._env = product.env

    def xdotool(self, *words):
        return subprocess.run(["xdotool", *map(str, words)], env=self._env, capture_output=True, text=True).stdout
