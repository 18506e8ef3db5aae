"""Every route, called by every role, by nobody, and by another party. roles.txt says who should get in."""

import re
from collections import Counter

import pytest
from django.db import connection, transaction
from django.test import Client
from django.test.utils import CaptureQueriesContext

from portal.accounts.roles import RETAILERS
from tests.fixtures.parties import client_for
from tests.sweeps.routes import ROUTES, is_turned_away
from tests.sweeps.world import IMPERSONAL, INTERNAL_NOTE

pytestmark = pytest.mark.xdist_group("sweeps")

GUARDED = [route for route in ROUTES if not route.is_public]
READABLE = [route for route in GUARDED if "get" in route.methods and route.roles("get")]

# Every retailer is known to every wholesaler, and a kind of file belongs to nobody.
NOBODYS = {*IMPERSONAL, "retailer_id", "kind"}
MAX_REPEATS_OF_A_QUERY = 8


def call(client, route, method, values):
    """The response and its text. Whatever the call changed is undone."""
    with transaction.atomic():
        body = {"data": {}, "content_type": "application/json"} if route.is_api and method != "get" else {}
        response = getattr(client, method)(route.url(values), **body)
        content = b"".join(response.streaming_content) if response.streaming else response.content
        transaction.set_rollback(True)
    return response, content.decode(errors="replace")


@pytest.mark.parametrize("route", GUARDED, ids=str)
def test_nobody_gets_in_without_signing_in(world, route):
    for method in route.methods:
        response, _ = call(Client(), route, method, world.for_staff | {"kind": "reads"})
        assert is_turned_away(response), method


@pytest.mark.parametrize("route", GUARDED, ids=str)
def test_a_route_serves_its_roles_and_turns_the_others_away(world, route):
    for role, user in world.people.items():
        client = client_for(user)
        for method in route.methods:
            response, text = call(client, route, method, world.values_for(user))
            if role not in route.roles(method):
                assert is_turned_away(response) or response.status_code == 405, (role, method)
                continue
            assert response.status_code < 500, (role, method)
            assert not is_turned_away(response), (role, method)
            assert role not in RETAILERS or "eyes only" not in text, f"{role} was shown “{INTERNAL_NOTE}”"


@pytest.mark.parametrize("route", [route for route in GUARDED if set(route.parameters) - NOBODYS], ids=str)
def test_another_partys_object_is_not_found(world, route):
    for stranger in world.strangers:
        values = world.values_for(stranger)
        values = values | {"tariff_year_id": values["draft_id"]}
        for method in route.methods:
            response, _ = call(client_for(stranger), route, method, values)
            allowed = stranger.has_role(*route.roles(method))
            assert response.status_code in (404, 405) or (not allowed and is_turned_away(response)), (stranger, method)


@pytest.mark.parametrize("route", [route for route in GUARDED if set(route.parameters) <= NOBODYS], ids=str)
def test_no_list_form_or_export_shows_anything_of_another_partys(world, route):
    for stranger in world.strangers:
        _, text = call(client_for(stranger), route, "get", world.values_for(stranger))
        assert [secret for secret in world.secrets_from(stranger) if secret in text] == []


@pytest.mark.parametrize("route", READABLE, ids=str)
def test_no_page_or_list_makes_a_query_for_each_row(world, route):
    user = world.people[route.roles("get")[0]]
    client = client_for(user)
    with CaptureQueriesContext(connection) as queries:
        call(client, route, "get", world.values_for(user))
    shapes = Counter(re.sub(r"'[^']*'|\d+", "?", query["sql"]) for query in queries if "SELECT" in query["sql"])
    assert [shape for shape, times in shapes.items() if times > MAX_REPEATS_OF_A_QUERY] == []


def test_every_object_that_strangers_cannot_find_is_found_by_its_owner(world):
    """Otherwise a 404 above would prove nothing."""
    unproven = {name for route in GUARDED for name in route.parameters} - NOBODYS
    for route in GUARDED:
        for method in route.methods:
            if unproven & set(route.parameters) and (roles := route.roles(method)):
                user = world.people[roles[0]]
                if call(client_for(user), route, method, world.values_for(user))[0].status_code not in (404, 405):
                    unproven -= set(route.parameters)
    assert unproven == set()
