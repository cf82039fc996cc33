"""Plugins' custom panels."""

from typing import Any

from anyio.to_thread import run_sync
from attrs import frozen
from quart import Blueprint, Response, request

from dp.errors import DpError
from dp.io import jsontext
from dp.io.api.replies import error, reply
from dp.io.panels.folder import PanelFolder
from dp.io.panels.frame import frame_document
from dp.io.panels.pag import Panel, parse
from dp.state.codec import InvalidError, load, shown

Schema = dict[str, Any]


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
        identifier = load(jsontext.parse(await request.get_data() or b"{}"), Removal, "the removal").id
        if not await run_sync(folder.remove, identifier):
            return error(f"there is no template for the plugin {shown(identifier)}", 404)
        return reply({"ok": True})

    return routes


def _object(**properties: Schema) -> Schema:
    return {"type": "object", "properties": properties, "required": list(properties)}


def _array(items: Schema) -> Schema:
    return {"type": "array", "items": items}


def _operation(summary: str, result: Schema, body: tuple[str, Schema] | None = None, **more: Any) -> Schema:
    def answer(description: str, schema: Schema) -> Schema:
        return {"description": description, "content": {"application/json": {"schema": schema}}}

    if body:
        more["requestBody"] = {"required": True, "content": {body[0]: {"schema": body[1]}}}
    responses = {"200": answer("Done", result), "default": answer("Refused", _object(error=_TEXT))}
    return {"summary": summary, "responses": responses, **more}


_TEXT: Schema = {"type": "string"}
_TEMPLATE = _object(
    id=_TEXT,
    ref=_TEXT,
    parameters=_array(_object(ref=_TEXT, type={"enum": ["float", "switch"]}, steps=_array({"type": "number"}))),
    view=_array({"type": ["string", "object"], "description": "Text, or {tag, attributes, children}"}),
    images={"type": "object", "additionalProperties": _TEXT},
    script=_TEXT,
)
_TEMPLATES, _XML = _object(templates=_array(_TEMPLATE)), ("application/xml", _TEXT)
OPENAPI_PATHS: Schema = {
    "/api/v1/panels": {
        "get": _operation(
            "The templates in the panels folder.",
            _object(panels=_array(_object(id=_TEXT, ref=_TEXT, file=_TEXT, problem=_TEXT))),
        )
    },
    "/api/v1/panels/of/{identifier}": {
        "get": _operation(
            "A plugin's template, or what is wrong with it.",
            _object(template={"oneOf": [_TEMPLATE, {"type": "null"}]}, xml=_TEXT, problem=_TEXT),
            parameters=[{"name": "identifier", "in": "path", "required": True, "schema": _TEXT}],
        )
    },
    "/api/v1/panels/check": {"post": _operation("Read a PAG file, and keep nothing.", _TEMPLATES, _XML)},
    "/api/v1/panels/install": {"post": _operation("Keep a PAG file's templates.", _TEMPLATES, _XML)},
    "/api/v1/panels/remove": {
        "post": _operation(
            "Remove a plugin's template.",
            _object(ok={"type": "boolean"}),
            ("application/json", {**_object(id=_TEXT), "additionalProperties": False}),
        )
    },
}
