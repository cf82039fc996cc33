"""Plugins' custom panels."""

from anyio.to_thread import run_sync
from attrs import frozen
from quart import Blueprint, Response, request

from dp.errors import DpError
from dp.io.server.api.replies import error, json_body, reply
from dp.io.server.panels.folder import PanelFolder
from dp.io.server.panels.frame import frame_document
from dp.io.server.panels.pag import Panel, parse
from dp.state.codec import InvalidError, load, shown


@frozen
class Removal:
    id: str


def _templates(panels: list[Panel]) -> Response:
    return reply({"templates": [panel.template for panel in panels]})


def panel_routes(folder: PanelFolder) -> Blueprint:
    routes = Blueprint("panels", __name__)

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

    @routes.post("/api/v1/panels/remove")
    async def remove() -> Response:
        identifier = load(await json_body(), Removal, "the removal").id
        if not await run_sync(folder.remove, identifier):
            return error(f"there is no template for the plugin {shown(identifier)}", 404)
        return reply({"ok": True})

    return routes
