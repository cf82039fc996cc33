"""The OpenAPI description of /api/v1, generated from the registry and the state's classes."""

import functools
from typing import Annotated

import dp
from dp.io.server.api.account_shapes import COOKIE
from dp.io.server.api.openapi_parts.accounts import account_operations
from dp.io.server.api.openapi_parts.operations import body_of, json_content, operation
from dp.io.server.api.openapi_parts.panels import PANEL_PATHS
from dp.io.server.api.schemas import Schema, object_of, schema_of, summary_of
from dp.io.server.auth.permissions import permission_for
from dp.state.codec import Range
from dp.state.event import ACTIONS
from dp.state.model import AUTO, AppState
from dp.state.snapshot import Telemetry


@functools.cache
def openapi() -> Schema:
    toggled = object_of(switch=schema_of(str), on=schema_of(bool))
    result = object_of(ok=schema_of(bool), seq=schema_of(int), outcome=schema_of(str), toggled=toggled)
    state = object_of(run=schema_of(str), seq=schema_of(int), state=schema_of(AppState), telemetry=schema_of(Telemetry))
    slot = {"name": "slot", "schema": schema_of(Annotated[int, Range(0, AUTO)])}
    reads = {
        "state": operation("The whole state, and the latest telemetry", state),
        "history/sentences": operation("The latest events in plain English, newest first", {"type": "array"}),
        "history": operation("The latest 200 events, with what each changed", {"type": "array"}),
        "log": operation("The latest 1,000 lines of the application log", schema_of(tuple[str, ...])),
        "export/settings": operation("A .dpbackup", object_of()),
        "export/full": operation("A .dpfullbackup", object_of()),
        "export/profile": operation(
            "A profile of key sounds: the one that is chosen, unless another is named",
            object_of(),
            parameters=[{"name": "name", "in": "query", "schema": schema_of(str)}],
        ),
        "export/slot/{slot}": operation(
            "A .dppreset", object_of(), parameters=[{**slot, "in": "path", "required": True}]
        ),
    }
    writes = {
        f"actions/{name}": operation(
            summary_of(name),
            result,
            operationId=name,
            requestBody=body_of(action),
            **{"x-blocked-by-panic": action.blocked_by_panic, "x-permission": permission_for(name)},
        )
        for name, action in sorted(ACTIONS.items())
    }
    writes["import"] = operation(
        "Import a preset, a backup, a profile of key sounds, an EQ file or an Easy Effects preset",
        result,
        parameters=[{**slot, "in": "query"}],
        requestBody={
            "content": {**json_content(object_of())["content"], "text/plain": {"schema": {"type": "string"}}},
            "required": True,
        },
    )
    account_reads, account_writes = account_operations()
    reads |= account_reads
    writes |= account_writes
    schemes = {
        "token": {"type": "http", "scheme": "bearer"},
        "cookie": {"type": "apiKey", "in": "cookie", "name": COOKIE},
    }
    return {
        "openapi": "3.1.0",
        "info": {"title": "dp", "version": dp.__version__},
        "components": {"securitySchemes": schemes},
        "security": [{}, *({name: []} for name in schemes)],
        "paths": {
            **{f"/api/v1/{path}": {"get": each} for path, each in reads.items()},
            **{f"/api/v1/{path}": {"post": each} for path, each in writes.items()},
            **PANEL_PATHS,
        },
    }
