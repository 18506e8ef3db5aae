"""axe on every page, as someone who may open it, and each page at a phone's width."""

from urllib.parse import urlsplit

import pytest
from django.db import connections
from django.test import Client
from django.urls import reverse

from portal.accounts.roles import RETAILERS, Role
from tests.fixtures.browser import accessibility_faults
from tests.fixtures.parties import client_for
from tests.sweeps.routes import ROUTES

pytestmark = pytest.mark.xdist_group("sweeps")

SITE = "http://localhost"
PHONE, DESK = {"width": 390, "height": 800}, {"width": 1360, "height": 900}
SEEN_FROM_BOTH_SIDES = {"workorders:home", "workorders:detail", "billing:invoice", "supply:detail"}


def window(browser, client):
    """The test client answers the browser, since no other connection can see this uncommitted world."""
    database = connections["default"]

    def answer(call):
        connections["default"] = database
        address = urlsplit(call.request.url)
        response = client.get(f"{address.path}?{address.query}")
        call.fulfill(status=response.status_code, content_type=response.get("Content-Type"), body=response.getvalue())

    page = browser.new_page(viewport=DESK, base_url=SITE, locale="en-GB")
    page.route("**/*", answer)
    return page


def faults_on(page, url):
    page.set_viewport_size(DESK)
    page.goto(url)
    faults = accessibility_faults(page)
    page.set_viewport_size(PHONE)
    if page.evaluate("document.documentElement.scrollWidth") > PHONE["width"]:
        faults.append(f"{url} is wider than a phone")
    return faults


def viewers(route):
    """One role is enough for most pages: the one that is shown the most."""
    owner = Role.FINANCE if route.name.startswith("billing:") else Role.DESK
    roles = sorted(route.roles("get"), key=lambda role: (role != owner, role in RETAILERS))
    return roles if route.name in SEEN_FROM_BOTH_SIDES else roles[:1]


def is_whole_page(response):
    return response.status_code == 200 and not response.streaming and b"<main" in response.content


@pytest.mark.parametrize("role", Role)
def test_no_page_has_a_serious_fault(world, browser, role):
    user = world.people[role]
    client, values = client_for(user), world.values_for(user)
    years = {True: {"tariff_year_id": values["draft_id"]}, False: {}}
    urls = [
        route.url(values | years[route.name.startswith("admin:")])
        for route in ROUTES
        if not route.is_api and not route.is_public and role in viewers(route)
    ]
    pages = [url for url in urls if is_whole_page(client.get(url))]
    page = window(browser, client)

    assert pages
    assert [fault for url in pages for fault in faults_on(page, url)] == []


def test_the_pages_for_signing_in_have_no_serious_fault(world, browser):
    outside, inside = window(browser, Client()), window(browser, client_for(world.people[Role.DESK]))
    visits = [(outside, name) for name in ("account_login", "account_reset_password")]
    visits += [(inside, name) for name in ("accounts:profile", "account_logout", "mfa_index")]

    assert [fault for page, name in visits for fault in faults_on(page, reverse(name))] == []
