"""Plugins' custom panels."""

import base64

import anyio
from anyio.to_thread import run_sync
from attrs import frozen
from quart import Blueprint, Response, request

from dp.errors import DpError
from dp.io.server.api.callers import caller, source_named
from dp.io.server.api.native_messages import STATUS
from dp.io.server.api.replies import error, json_body, reply
from dp.io.server.auth import Access
from dp.io.server.panels.folder import PanelFolder
from dp.io.server.panels.frame import frame_document
from dp.io.server.panels.pag import Panel, parse
from dp.ipc.picture_box import PictureBox
from dp.state.codec import InvalidError, dump, load, shown
from dp.state.event import parse_action
from dp.state.events.chain import Index, effect_at
from dp.state.events.plugins import PluginPictureWanted
from dp.state.mixer import MICROPHONE, TrackId
from dp.state.store import Store

PICTURE_PATIENCE_S, PICTURE_POLL_S = 10, 0.05


@frozen
class Removal:
    id: str


@frozen
class PluginPlace:
    index: Index
    track: TrackId = MICROPHONE


async def _picture_of(store: Store, effect_id: int) -> bytes:
    with PictureBox() as box, anyio.move_on_after(PICTURE_PATIENCE_S):
        store.dispatch(PluginPictureWanted(effect_id, box.name))
        while (picture := box.take()) is None:  # noqa: ASYNC110 (another process fills it)
            await anyio.sleep(PICTURE_POLL_S)
        return picture
    raise DpError("its window did not appear on the machine that dp runs on")


def _templates(panels: list[Panel]) -> Response:
    return reply({"templates": [panel.template for panel in panels]})


def panel_routes(folder: PanelFolder, store: Store, access: Access) -> Blueprint:
    routes = Blueprint("panels", __name__)
    one_picture_at_a_time = anyio.Lock()

    @routes.errorhandler(DpError)
    async def unsaved(problem: DpError) -> Response:
        return error(str(problem), 507)

    @routes.get("/panel")
    async def frame() -> Response:
        document, headers = frame_document()
        return Response(document, content_type="text/html; charset=utf-8", headers=headers)

    @routes.get("/api/v1/panels")
    async def listing() -> Response:
        return reply({"panels": [entry._asdict() for entry in await run_sync(folder.entries)]})

    @routes.get("/api/v1/panels/of/<path:identifier>")
    async def of(identifier: str) -> Response:
        try:
            template, xml = await run_sync(folder.find, identifier) or (None, "")
        except InvalidError as problem:
            return reply({"template": None, "xml": "", "problem": str(problem)})
        return reply({"template": template, "xml": xml, "problem": ""})

    @routes.post("/api/v1/panels/check")
    async def check() -> Response:
        return _templates(await run_sync(parse, await request.data))

    @routes.post("/api/v1/panels/install")
    async def install() -> Response:
        return _templates(await run_sync(folder.install, await request.data))

    @routes.post("/api/v1/panels/picture")
    async def picture() -> Response:
        place = load(await json_body(), PluginPlace, "the plugin's place")
        if one_picture_at_a_time.locked():
            return error("a picture is being taken already", 429)
        async with one_picture_at_a_time:
            source = source_named(request.headers.get("Dp-Client"), "http")
            entry = await access.dispatch(caller(), parse_action("plugin_editor", dump(place)), source)
            if entry.outcome != "applied":
                return error(entry.reason, STATUS[entry.outcome])
            try:
                png = await _picture_of(store, effect_at(entry.after, place.index, place.track).id)
            except DpError as problem:
                return error(f"dp cannot take the plugin's picture: {problem}", 503)
        return reply({"png": base64.b64encode(png).decode()})

    @routes.post("/api/v1/panels/remove")
    async def remove() -> Response:
        identifier = load(await json_body(), Removal, "the removal").id
        if not await run_sync(folder.remove, identifier):
            return error(f"there is no template for the plugin {shown(identifier)}", 404)
        return reply({"ok": True})

    return routes
