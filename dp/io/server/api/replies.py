"""JSON bodies and replies, and the Quart application whose errors are JSON too."""

from typing import Any

from quart import Quart, Response, request
from werkzeug.exceptions import HTTPException

from dp.io.formats.jsontext import compact, parse
from dp.io.server.auth import DeniedError
from dp.state.codec import InvalidError
from dp.state.event import RefusedError

HTTP_REASONS = {404: "there is no such route", 405: "this route does not take that method"}


async def json_body() -> Any:
    """The request's JSON. An empty body counts as an empty object."""
    return parse(await request.get_data() or b"{}")


def reply(data: Any, status: int = 200) -> Response:
    return Response(compact(data), status, content_type="application/json")


def error(reason: str, status: int) -> Response:
    return reply({"error": reason}, status)


def answer_errors_in_json(app: Quart) -> None:
    @app.errorhandler(InvalidError)
    async def invalid(problem: InvalidError) -> Response:
        return error(str(problem), 400)

    @app.errorhandler(DeniedError)
    async def denied(denial: DeniedError) -> Response:
        response = error(str(denial), denial.status)
        if denial.status == 401:
            response.headers["WWW-Authenticate"] = "Bearer"
        return response

    @app.errorhandler(RefusedError)
    async def refused(refusal: RefusedError) -> Response:
        return error(str(refusal), 409)

    @app.errorhandler(HTTPException)
    async def other(problem: HTTPException) -> Response:
        status = problem.code or 500
        response = error(HTTP_REASONS.get(status, problem.name), status)
        if methods := getattr(problem, "valid_methods", None):
            response.headers["Allow"] = ", ".join(methods)
        return response
