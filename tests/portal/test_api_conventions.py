"""What holds of every route of the API, including those yet to be written."""

import pytest
from drf_spectacular.generators import EndpointEnumerator, SchemaGenerator

from portal.accounts.api.base import ApiView


@pytest.fixture(scope="module")
def views():
    """The view of each path and method, apart from the schema's own."""
    endpoints = EndpointEnumerator().get_api_endpoints()
    return {(path, method.lower()): view for path, _, method, view in endpoints if path != "/api/v1/schema/"}


@pytest.fixture(scope="module")
def schema():
    return SchemaGenerator().get_schema(public=True)


@pytest.fixture(scope="module")
def writes(schema):
    paths = schema["paths"]
    found = {(path, method): each for path in paths for method, each in paths[path].items() if method != "get"}
    assert ("/api/v1/uploads/", "post") in found
    return found


def test_every_view_is_built_on_the_base(views):
    assert ("/api/v1/me/", "get") in views
    assert [route for route, view in views.items() if not issubclass(view.cls, ApiView)] == []


def test_every_write_shows_its_idempotency_key_once(writes):
    names = {route: [each["name"] for each in write.get("parameters", [])] for route, write in writes.items()}
    assert [route for route in writes if names[route].count("Idempotency-Key") != 1] == []


@pytest.mark.parametrize(
    ("body", "field", "limit"),
    [("Selection", "references", 200), ("OfferQuotation", "costs", 50), ("Registration", "meters", 50)],
)
def test_the_schema_gives_a_lists_limit(schema, body, field, limit):
    assert schema["components"]["schemas"][f"{body}Request"]["properties"][field]["maxItems"] == limit


def test_every_write_with_a_body_declares_it_as_an_input(views, writes):
    def handler(path, method):
        view = views[path, method]
        return getattr(view.cls, getattr(view, "actions", {}).get(method, method))

    with_a_body = [route for route, write in writes.items() if "requestBody" in write]
    undeclared = {route for route in with_a_body if "input" not in vars(handler(*route))}
    # The engine reads a case to price, as it does for the `price` command, and a bad one is a 200 that says why.
    assert undeclared - {("/api/v1/prices/", "post")} == set()
