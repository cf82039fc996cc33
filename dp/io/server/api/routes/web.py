"""The browser remote's own files."""

import functools
from pathlib import Path

import anyio
from quart import Blueprint, Response, abort, jsonify, request

import dp
from dp import icons
from dp.language import catalogue

FOLDER = Path(dp.__file__).with_name("ui_web")
TYPES = {
    ".html": "text/html; charset=utf-8",
    ".js": "text/javascript; charset=utf-8",
    ".css": "text/css; charset=utf-8",
    ".svg": "image/svg+xml",
    ".png": "image/png",
    ".ttf": "font/ttf",
    ".webmanifest": "application/manifest+json",
}
POLICY = "; ".join(
    [
        "default-src 'none'",
        *(f"{kind}-src 'self'" for kind in ("script", "style", "connect", "manifest", "frame", "font")),
        "img-src 'self' data: blob:",
        "base-uri 'none'",
        "form-action 'none'",
        "frame-ancestors 'none'",
        "require-trusted-types-for 'script'",
    ]
)


@functools.cache
def _files() -> dict[str, Path]:
    """The files that may be served, by name. No path is built from a request, so none can leave the folder."""
    files = {path.relative_to(FOLDER).as_posix(): path for path in FOLDER.rglob("*") if path.suffix in TYPES}
    return files | {"icons/lucide.ttf": icons.FONT}


def _file(name: str) -> Response:
    if not (path := _files().get(name)):
        abort(404)
    headers = {"Content-Security-Policy": POLICY, "Referrer-Policy": "same-origin"}
    return Response(path.read_bytes(), content_type=TYPES[path.suffix], headers=headers)


def web_routes() -> Blueprint:
    routes = Blueprint("web", __name__)

    @routes.get("/")
    async def remote() -> Response:
        return _file("index.html")

    @routes.get("/overlay")
    async def overlay() -> Response:
        return _file("overlay.html")

    @routes.get("/app/languages")
    async def languages() -> Response:
        return jsonify(catalogue.languages())

    @routes.get("/app/catalogue")
    async def translations() -> Response:
        language = catalogue.best_language(request.args.get("languages", "").split(","))
        return jsonify((await anyio.to_thread.run_sync(catalogue.load, language)).for_browser())

    @routes.get("/app/<path:name>")
    async def part(name: str) -> Response:
        return _file(name)

    return routes
