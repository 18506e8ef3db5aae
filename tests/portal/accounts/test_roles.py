"""What the views declare, against the hand-written table in tests/sweeps/roles.txt. The sweeps make the calls."""

from django.test import Client

from portal.accounts.access import roles_of
from portal.accounts.api.permissions import roles_for
from portal.accounts.roles import RETAILERS, Role
from portal.files.registry import IMPORTERS
from tests.fixtures.parties import client_for, make_user
from tests.sweeps.roles import TABLE, allowed, is_public
from tests.sweeps.routes import ROUTES, is_turned_away


def declared_by(route, method):
    if not route.is_api:
        return roles_of(route.view)
    actions = getattr(route.view, "actions", None) or {}
    return roles_for(route.view.cls(**route.view.initkwargs), actions.get(method))


def declarations():
    routes = {route.row(method): declared_by(route, method) for route in ROUTES for method in route.methods}
    return routes | {f"file:{kind}": importer.roles for kind, importer in IMPORTERS.items()}


def guards_itself(route):
    """Whether it is a page, such as Django's own in the admin, that declares no roles and can simply be opened."""
    return not route.is_api and not route.parameters and not roles_of(route.view)


def test_the_table_has_a_row_for_every_route_and_kind_of_file():
    assert sorted(declarations().keys() - TABLE.keys()) == []


def test_the_table_has_no_row_without_a_route():
    assert sorted(TABLE.keys() - declarations().keys()) == []


def test_each_view_and_kind_of_file_declares_the_roles_in_the_table():
    self_guarded = {route.name for route in ROUTES if guards_itself(route)}
    declared = {row: set(roles) for row, roles in declarations().items() if row not in self_guarded}

    assert declared == {row: set(allowed(row)) for row in declared}
    assert not any(map(is_public, declared))


def test_a_page_that_guards_itself_lets_in_the_roles_in_the_table(wholesaler, retailer):
    clients = {role: client_for(make_user(retailer if role in RETAILERS else wholesaler, role)) for role in Role}
    clients["nobody"] = Client()
    urls = {route.name: route.url({}) for route in ROUTES if guards_itself(route) and not route.is_public}

    let_in = {
        name: {who for who, client in clients.items() if not is_turned_away(client.get(url))}
        for name, url in urls.items()
    }

    assert let_in == {name: set(allowed(name)) for name in urls}
