"""A form outlives its sign-in, for its author alone."""

import re

import pytest
from django.contrib.sessions.models import Session
from django.test import Client
from django.urls import reverse

from tests.fixtures.parties import PASSWORD

SAID = "The gate code is 0412"


def token_on(page):
    return re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', page.text)[1]


def sign_in(client, user, url="/accounts/login/"):
    typed = {"login": user.email, "password": PASSWORD, "csrfmiddlewaretoken": token_on(client.get(url))}
    return client.post(url, typed, follow=True)


@pytest.fixture
def browser_client(retailer_user):
    client = Client(enforce_csrf_checks=True)
    sign_in(client, retailer_user)
    return client


@pytest.fixture
def send(browser_client, submitted_request):
    """Sends a message from a page that was drawn before the sign-in expired."""
    typed = {"text": SAID, "csrfmiddlewaretoken": token_on(browser_client.get(submitted_request.get_absolute_url()))}
    Session.objects.all().delete()
    url = reverse("workorders:message", args=[submitted_request.reference])
    return lambda **more: browser_client.post(url, typed | more)


def test_a_form_is_offered_again_when_its_author_has_signed_in_in_another_tab(
    browser_client, send, retailer_user, submitted_request
):
    sign_in(browser_client, retailer_user)
    assert SAID in browser_client.get(send().url).text
    assert not submitted_request.events.filter(text=SAID)


def test_the_next_person_to_sign_in_is_not_shown_the_form_and_it_is_dropped(browser_client, send, retailer_admin):
    page = sign_in(browser_client, retailer_admin, send().url)
    assert ("No form of yours" in page.text, SAID in page.text) == (True, False)
    assert "drafts" not in browser_client.session
    assert send().status_code == 403


@pytest.mark.parametrize("token", ["", "a" * 64, "é" * 64], ids=["missing", "wrong", "malformed"])
def test_a_form_from_another_site_is_not_kept(browser_client, send, token):
    assert send(csrfmiddlewaretoken=token).status_code == 403
    assert "drafts" not in browser_client.session
