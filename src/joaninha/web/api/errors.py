"""Refusals as JSON, all of one shape."""

from fastapi.exceptions import RequestValidationError
from starlette.requests import Request
from starlette.responses import JSONResponse

from joaninha.core.messages import Message
from joaninha.tables.cells import quoted
from joaninha.web.language import language
from joaninha.web.refusals import RefusalError
from joaninha.web.wording import ApiTranslator


def reply(request: Request, refusal: RefusalError) -> JSONResponse:
    message = ApiTranslator(language(request))(refusal.message)
    content = {"error": message, "input": refusal.cause, "columns": refusal.columns}
    return JSONResponse(content, refusal.status)


def of_validation(error: RequestValidationError) -> RefusalError:
    """The first complaint. What was sent is not echoed: it may be megabytes long."""
    first = error.errors()[0]
    kind, bounds = first["type"], first.get("ctx", {})
    if len(first["loc"]) < 2 or kind == "json_invalid":
        return RefusalError(
            Message("The body must be a JSON object, sent with Content-Type: application/json.")
        )
    key = str(first["loc"][1])[:60].encode(errors="replace").decode()
    name = quoted(key)
    if kind == "missing" and len(first["loc"]) == 2:
        message = Message("{name} is missing.", name=name)
    elif kind == "extra_forbidden":
        message = Message("{name} is not a key of this request. See /openapi.json.", name=name)
    elif kind in ("literal_error", "enum"):
        choices = bounds["expected"].replace(" or ", ", ")
        message = Message("{name} must be one of {choices}.", name=name, choices=choices)
    elif "le" in bounds or "max_length" in bounds:
        most = bounds.get("le", bounds.get("max_length"))
        message = Message("{name} is past its limit of {limit}.", name=name, limit=most)
    elif "ge" in bounds:
        message = Message("{name} must be at least {limit}.", name=name, limit=bounds["ge"])
    else:
        message = Message("{name} is not of the form that /openapi.json describes.", name=name)
    return RefusalError(message, key)
