"""dp's own HTTP routes, under /api/v1."""

from collections.abc import Awaitable, Callable
from pathlib import Path

import anyio
from quart import Blueprint, Response, request

from dp.io.formats.applog import last_lines
from dp.io.formats.directpipe.backup import write_backup
from dp.io.formats.directpipe.importing import plan_import
from dp.io.formats.directpipe.preset import write_preset
from dp.io.formats.imports import parse_import
from dp.io.formats.profiles import is_profile, plan_profile_import, saved_profile, write_profile
from dp.io.server.api.callers import caller, source_named
from dp.io.server.api.native_messages import STATUS, event_message, result_message, snapshot_message
from dp.io.server.api.openapi import openapi
from dp.io.server.api.replies import error, json_body, reply
from dp.io.server.auth import Access
from dp.io.server.panels.backup import restore_panels, with_panels
from dp.io.server.panels.folder import PanelFolder
from dp.state.codec import InvalidError, dump, shown
from dp.state.event import ACTIONS, parse_action
from dp.state.events.devices import SelectDevices
from dp.state.events.outputs import SelectMonitor
from dp.state.events.settings import Restore
from dp.state.model import AUTO
from dp.state.reducer import attempt
from dp.state.store import LOG_LENGTH, Store
from dp.state.story import story

MOST_HISTORY = 200


def _slot(text: str) -> int:
    if text not in map(str, range(AUTO + 1)):
        raise InvalidError(f"slot must be from 0 to {AUTO}, not {shown(text)}")
    return int(text)


def native_routes(
    store: Store, access: Access, app_log: Path, list_devices: Callable[[], Awaitable[None]], panels: PanelFolder
) -> Blueprint:
    routes = Blueprint("native", __name__, url_prefix="/api/v1")

    def source() -> str:
        return source_named(request.headers.get("Dp-Client"), "http")

    @routes.get("/state")
    async def state() -> Response:
        return reply(snapshot_message(store))

    @routes.post("/actions/<name>")
    async def act(name: str) -> Response:
        if name not in ACTIONS:
            return error(f"there is no action {shown(name)}", 404)
        params = await json_body()
        action = parse_action(name, params)
        if isinstance(action, SelectDevices | SelectMonitor) and attempt(store.state, action)[1] == "refused":
            access.require_action(caller(), name, params)
            await list_devices()  # The device may have been plugged in a moment ago.
        entry = await access.dispatch(caller(), action, source())
        return reply(result_message(entry), STATUS[entry.outcome])

    @routes.get("/history")
    async def history() -> Response:
        return reply([event_message(e) for e in store.since(max(0, store.seq - MOST_HISTORY)) or []])

    @routes.get("/history/sentences")
    async def history_in_sentences() -> Response:
        return reply([dump(line) for line in story(store.since(max(0, store.seq - LOG_LENGTH)) or [])])

    @routes.get("/log")
    async def log() -> Response:
        return reply(await anyio.to_thread.run_sync(last_lines, app_log))

    @routes.post("/import")
    async def import_file() -> Response:
        slot = _slot(request.args["slot"]) if "slot" in request.args else None
        left_out: list[str] = []
        # A file may be megabytes, so it is read in a thread, where it cannot delay panic.
        document = await anyio.to_thread.run_sync(parse_import, await request.body, left_out)
        plan = plan_profile_import if is_profile(document) else plan_import
        action, summary, remarks = await anyio.to_thread.run_sync(plan, document, store.state, slot)
        entry = await access.dispatch(caller(), action, source())
        if entry.outcome == "applied" and isinstance(action, Restore):
            remarks += await anyio.to_thread.run_sync(restore_panels, document, panels)
        report = {"summary": summary, "remarks": left_out + remarks}
        return reply({**result_message(entry), **report}, STATUS[entry.outcome])

    @routes.get("/export/<any(settings, full):what>")
    async def export_backup(what: str) -> Response:
        backup = await anyio.to_thread.run_sync(write_backup, store.state.settings, what == "full")
        return reply(await anyio.to_thread.run_sync(with_panels, backup, panels) if what == "full" else backup)

    @routes.get("/export/slot/<slot>")
    async def export_slot(slot: str) -> Response:
        return reply(write_preset(store.state.setup.slots[_slot(slot)]))

    @routes.get("/export/profile")
    async def export_profile() -> Response:
        try:
            return reply(write_profile(saved_profile(store.state.setup.profiles, request.args.get("name"))))
        except InvalidError as unknown:
            return error(str(unknown), 404)

    @routes.get("/openapi.json")
    async def reference() -> Response:
        return reply(openapi())

    return routes
