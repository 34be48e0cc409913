"""A page that lists the API's routes and keys, from its own OpenAPI description."""

import json
from typing import Any

from fastapi import APIRouter
from starlette.requests import Request
from starlette.responses import Response

from joaninha.web.api.routes import SUMMARIES
from joaninha.web.pages import frame

router = APIRouter(include_in_schema=False)


@router.get("/api")
async def api_page(request: Request) -> Response:
    description = request.app.openapi()
    operations = [
        _operation(method, path, operation, description["components"]["schemas"])
        for path, methods in description["paths"].items()
        for method, operation in methods.items()
    ]
    return frame.page(request, "api.html", path="/api", operations=operations)


def _operation(
    method: str, path: str, operation: dict[str, Any], schemas: dict[str, Any]
) -> dict[str, Any]:
    keys, example = [parameter["name"] for parameter in operation["parameters"]], None
    if body := operation.get("requestBody"):
        schema = schemas[body["content"]["application/json"]["schema"]["$ref"].rpartition("/")[2]]
        keys, example = list(schema["properties"]), json.dumps(schema["examples"][0], indent=2)
    summary = SUMMARIES[operation["operationId"]]
    return {"method": method, "path": path, "summary": summary, "inputs": keys, "example": example}
