"""The OpenAPI description of /api/v1, generated from the registry and the state's classes."""

import functools
from collections.abc import Mapping
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import attrs

import dp
import dp.state.events
from dp.io.access.changes import CHANGES, RevokeToken
from dp.io.access.pairings import Offer, Phase
from dp.io.access.permissions import Permission, permission_for
from dp.io.api.account_shapes import COOKIE, Login, NewPassword, PairingCode
from dp.state.codec import Longest, Range, Rule, dump
from dp.state.event import ACTIONS
from dp.state.model import AUTO, AppState, History
from dp.state.snapshot import Telemetry

Schema = dict[str, Any]
SCALARS = {bool: "boolean", int: "integer", float: "number", str: "string", NoneType: "null"}


def _object(**properties: Schema) -> Schema:
    return {"type": "object", "properties": properties}


def _list_of(**properties: Schema) -> Schema:
    return {"type": "array", "items": _object(**properties)}


def _constrained(base: Schema, checks: list[Any]) -> Schema:
    for check in checks:
        if isinstance(check, Range):
            base = {**base, "minimum": check.low, "maximum": check.high}
        elif isinstance(check, Longest):
            base = {**base, "maxLength" if base["type"] == "string" else "maxItems": check.length}
        elif isinstance(check, Rule):
            base = {**base, **check.keywords}
    return base


def _class_schema(cls: Any) -> Schema:
    fields = [field for field in attrs.fields(cls) if field.name != "at"]
    defaults = {f.name: {"default": dump(f.default)} for f in fields if type(f.default) in SCALARS}
    return {
        **_object(**{field.name: schema_of(field.type) | defaults.get(field.name, {}) for field in fields}),
        "required": [field.name for field in fields if field.default is attrs.NOTHING],
        "additionalProperties": False,
    }


def schema_of(hint: Any) -> Schema:
    origin, args = get_origin(hint), get_args(hint)
    if origin is Annotated:
        return _constrained(schema_of(args[0]), list(args[1:]))
    if origin is Literal:
        return {"type": "string", "enum": list(args)}
    if origin in (Union, UnionType):
        return {"anyOf": list(map(schema_of, args))}
    if origin is tuple:
        return {"type": "array", "items": schema_of(args[0])}
    if origin is Mapping:
        return {"type": "object", "additionalProperties": schema_of(args[1])}
    if hint is History:
        return _object(undo=schema_of(int), redo=schema_of(int))
    if attrs.has(hint):
        return _class_schema(hint)
    return {} if hint is Any else {"type": SCALARS[hint]}


def summary_of(action: str) -> str:
    return " ".join((ACTIONS[action].__doc__ or "").split())


def action_parameters(action: str) -> dict[str, str]:
    """Each parameter's JSON type."""
    properties = schema_of(ACTIONS[action])["properties"] if action in ACTIONS else {}
    return {name: schema.get("anyOf", [schema])[0]["type"] for name, schema in properties.items()}


def _json(schema: Schema, description: str = "") -> Schema:
    return {"description": description, "content": {"application/json": {"schema": schema}}}


def _body(cls: type) -> Schema:
    """No body at all stands for an empty object."""
    schema = schema_of(cls)
    return {**_json(schema), "required": bool(schema["required"])}


def _operation(summary: str, result: Schema, **more: Any) -> Schema:
    problem = _json(
        _object(error=schema_of(str)),
        "Invalid (400), not logged in (401), not allowed (403), refused (409) or blocked by panic (423)",
    )
    return {"summary": summary, "responses": {"200": _json(result, "Done"), "4XX": problem}, **more}


def _account_operations() -> tuple[Schema, Schema]:
    """Those that read, and those that write."""
    text, maybe, permissions = schema_of(str), schema_of(str | None), schema_of(tuple[Permission, ...])
    when = schema_of(float)
    tokens = _list_of(id=text, account=text, host=text, made_at=when, used_at=when, expires_at=when)
    me = {
        "local": schema_of(bool),
        "account": maybe,
        "has_password": schema_of(bool),
        "group": maybe,
        "permissions": permissions,
        "actions": schema_of(tuple[str, ...]),
        "actions_in_panic": schema_of(tuple[str, ...]),
        "token_id": maybe,
        "tokens": tokens,
    }
    groups = _list_of(name=text, permissions=permissions, built_in=schema_of(bool))
    listing = _object(
        accounts=_list_of(name=text, group=text), groups=groups, anonymous=text, tokens=tokens, problem=text
    )
    login, done = _object(token=text, **me), _object(ok=schema_of(bool))
    offer = _object(id=text, address=text, link=text, qr=schema_of(tuple[str, ...]), seconds=schema_of(int))
    progress = _object(phase=schema_of(Phase), account=text, host=text)
    by_id = [{"name": "id", "in": "path", "required": True, "schema": text}]

    def taking(body: type, summary: str, result: Schema, **more: Any) -> Schema:
        return _operation(summary, result, requestBody=_body(body), **more)

    reads = {
        "me": _operation("Who the caller is, and which actions they may use", _object(**me), security=[]),
        "accounts": _operation("Accounts, groups and tokens", listing),
        "pairings/{id}": _operation("What has become of a pairing code", progress, parameters=by_id),
    }
    return reads, {
        "login": taking(Login, "Log in, for a token and a cookie", login, security=[]),
        "pair": taking(PairingCode, "Spend a pairing code, for a token and a cookie", login, security=[]),
        "pairings": taking(Offer, Offer.__doc__ or "", offer),
        "pairings/{id}/cancel": _operation("End a pairing code", progress, parameters=by_id),
        "logout": _operation("Revoke the caller's token", done, security=[]),
        "me/password": taking(NewPassword, "Change your password. Your tokens give way to a new one", login),
        "me/revoke": taking(RevokeToken, "Revoke one of your own tokens", done),
        **{f"accounts/{name}": taking(change, change.__doc__ or "", listing) for name, change in CHANGES.items()},
    }


@functools.cache
def openapi() -> Schema:
    from dp.io.api.panels_http import OPENAPI_PATHS  # It brings the web stack, which `dp ctl` does without.

    result = _object(ok=schema_of(bool), seq=schema_of(int), outcome=schema_of(str))
    state = _object(run=schema_of(str), seq=schema_of(int), state=schema_of(AppState), telemetry=schema_of(Telemetry))
    slot = {"name": "slot", "schema": schema_of(Annotated[int, Range(0, AUTO)])}
    reads = {
        "state": _operation("The whole state, and the latest telemetry", state),
        "history": _operation("The latest 200 events, with what each changed", {"type": "array"}),
        "log": _operation("The latest 1,000 lines of the application log", schema_of(tuple[str, ...])),
        "export/settings": _operation("A .dpbackup", _object()),
        "export/full": _operation("A .dpfullbackup", _object()),
        "export/profile": _operation(
            "A profile of key sounds: the one that is chosen, unless another is named",
            _object(),
            parameters=[{"name": "name", "in": "query", "schema": schema_of(str)}],
        ),
        "export/slot/{slot}": _operation(
            "A .dppreset", _object(), parameters=[{**slot, "in": "path", "required": True}]
        ),
    }
    writes = {
        f"actions/{name}": _operation(
            summary_of(name),
            result,
            operationId=name,
            requestBody=_body(action),
            **{"x-blocked-by-panic": action.blocked_by_panic, "x-permission": permission_for(name)},
        )
        for name, action in sorted(ACTIONS.items())
    }
    writes["import"] = _operation(
        "Import a preset, a backup or a profile of key sounds",
        result,
        parameters=[{**slot, "in": "query"}],
        requestBody={**_json(_object()), "required": True},
    )
    account_reads, account_writes = _account_operations()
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
            **{f"/api/v1/{path}": {"get": operation} for path, operation in reads.items()},
            **{f"/api/v1/{path}": {"post": operation} for path, operation in writes.items()},
            **OPENAPI_PATHS,
        },
    }
