"""The document that templates run in. It can fetch nothing, so its scripts and styles are inside it.

It is two frames, one in the other. Where a frame may navigate is up to the policy of its parent, and the remote's
has to allow dp's own address. The outer frame runs nothing of the template's, and allows the inner one no address.
"""

import base64
import functools
import hashlib
import html
import re
from pathlib import Path

import dp

INSIDE = Path(dp.__file__).with_name("ui_web") / "panel" / "inside"
MODULES = ("model.js", "controls.js", "view.js", "main.js")  # Each after those that it imports.


def _source(*names: str) -> str:
    joined = "\n".join((INSIDE / name).read_text("utf-8") for name in names)
    return re.sub(r"^import .*;$", "", joined, flags=re.MULTILINE)


def _hash(script: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()}'"


def _page(style: str, script: str, body: str = "") -> str:
    head = f'<meta charset="utf-8"><title>Plugin panel</title><style>{style}</style>'
    return f'<!doctype html><html lang="en">{head}<body>{body}<script type="module">{script}</script></html>'


@functools.cache
def frame_document() -> tuple[str, dict[str, str]]:
    """The frame's HTML and its HTTP headers, which the inner frame inherits."""
    runtime, relay = _source(*MODULES), _source("outer.js")
    inner = html.escape(_page(_source("view.css"), runtime))
    outer = _page(
        _source("outer.css"), relay, f'<iframe title="Controls" sandbox="allow-scripts" srcdoc="{inner}"></iframe>'
    )
    policy = [
        "default-src 'none'",
        # By hash, so that a frame made by the template runs no script before WebRTC is taken out of it.
        f"script-src {_hash(runtime)} {_hash(relay)} 'unsafe-eval'",
        "style-src 'unsafe-inline'",
        "img-src data: blob:",
        "font-src data:",
        *(f"{kind} 'none'" for kind in ("worker-src", "form-action", "base-uri")),
        "frame-ancestors 'self'",
        "sandbox allow-scripts",
    ]
    # A hash also allows fetching any script that claims that hash, so a second policy forbids every address.
    no_addresses = "script-src 'unsafe-inline' 'unsafe-eval'"
    return outer, {
        "Content-Security-Policy": f"{'; '.join(policy)}, {no_addresses}",
        "Connection-Allowlist": "()",  # For preconnecting and name look-ups, which no policy covers.
        "X-DNS-Prefetch-Control": "off",
        "Referrer-Policy": "no-referrer",
    }
