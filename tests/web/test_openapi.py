"""Requests generated from the app's own OpenAPI description, both valid and not."""

import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from joaninha.web.api.routes import SUMMARIES

EXAMPLES = 12
CHECKS = [
    not_a_server_error,
    status_code_conformance,
    content_type_conformance,
    response_schema_conformance,
]


@pytest.fixture(scope="module")
def schema(server):
    return schemathesis.openapi.from_url(server.url + "/openapi.json")


@pytest.mark.parametrize("name", SUMMARIES)
def test_no_request_brings_a_server_error(schema, name):
    operation = schema.find_operation_by_id(name)

    @given(st.one_of([operation.as_strategy(generation_mode=mode) for mode in GenerationMode]))
    @settings(max_examples=EXAMPLES, phases=[Phase.generate], suppress_health_check=HealthCheck)
    def answers_as_described(case):
        # Random text is never a sheet, and would keep the other keys from being tried.
        if isinstance(case.body, dict) and isinstance(case.body.get("counts"), str):
            case.body["counts"] = "day,pest,enemy\n0,3,1\n7,6,1\n14,11,2"
        case.call_and_validate(checks=CHECKS, timeout=300)

    answers_as_described()
