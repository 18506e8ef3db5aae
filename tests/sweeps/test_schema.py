"""Schemathesis calls every operation in the OpenAPI schema, with made-up input and on real objects."""

import pytest
import schemathesis
from django.core import signals
from django.db import close_old_connections, transaction
from django.utils import timezone
from drf_spectacular.generators import SchemaGenerator
from hypothesis import HealthCheck, Phase, given, settings
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from portal.accounts.operations import create_api_key
from portal.accounts.operations.keys import key_roles_open_to
from portal.accounts.roles import Role
from portal.wsgi import application

pytestmark = pytest.mark.xdist_group("sweeps")

CHECKS = [not_a_server_error, status_code_conformance, content_type_conformance, response_schema_conformance]
OPERATIONS = [
    (path, method) for path, item in SchemaGenerator().get_schema(public=True)["paths"].items() for method in item
]


@pytest.fixture(scope="module")
def schema(built_world):
    # As Django's test client does: a request that closed the connection would take the world with it.
    for signal in (signals.request_started, signals.request_finished):
        signal.disconnect(close_old_connections)
    yield schemathesis.openapi.from_wsgi("/api/v1/schema/", application)
    for signal in (signals.request_started, signals.request_finished):
        signal.connect(close_old_connections)


def key_for(party):
    return create_api_key(party=party, name="Sweep", roles=key_roles_open_to(party), actor=None, now=timezone.now())[1]


@pytest.mark.parametrize(("path", "method"), OPERATIONS)
def test_an_operation_never_fails_and_keeps_to_the_schema(world, schema, path, method):
    callers = [
        (key_for(user.party), world.values_for(user)) for user in map(world.people.get, (Role.DESK, Role.RETAILER))
    ]

    @settings(max_examples=6, phases=[Phase.generate], suppress_health_check=list(HealthCheck))
    @given(case=schema[path][method].as_strategy())
    def holds(case):
        made_up = dict(case.path_parameters or {})
        calls = [(key, {name: values[name] for name in made_up}) for key, values in callers]
        for key, case.path_parameters in [*calls, (callers[0][0], made_up)][: 3 if made_up else 2]:
            with transaction.atomic():
                response = case.call(headers={"Authorization": f"Bearer {key}"})
                transaction.set_rollback(True)
            case.validate_response(response, checks=CHECKS)

    holds()
