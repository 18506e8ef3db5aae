"""The guard on where a webhook may point. The resolver and the sockets are stand-ins: nothing here connects."""

import socket
from ipaddress import ip_network
from unittest.mock import Mock

import pytest

from portal.core.errors import RefusalError
from portal.jobs.models import Webhook
from portal.jobs.webhooks.addresses import destination_of
from portal.jobs.webhooks.transport import post
from tests.fixtures.parties import client_for

PUBLIC = "93.184.216.34"
NOT_PUBLIC = [
    *("127.0.0.1", "0.0.0.0", "10.1.2.3", "172.16.0.1", "192.168.0.1", "169.254.1.1", "100.64.0.1", "224.0.0.1"),
    *("::1", "::", "fe80::1", "fd00::1", "fec0::1", "::ffff:10.0.0.1", "::10.0.0.1", "64:ff9b::a00:1", "2002:a00:1::"),
]


@pytest.fixture(autouse=True)
def connect(monkeypatch):
    stand_in = Mock(side_effect=ConnectionRefusedError)
    monkeypatch.setattr("portal.jobs.webhooks.transport.socket.create_connection", stand_in)
    return stand_in


@pytest.fixture
def resolves_to(monkeypatch):
    def use(*answers):
        entries = [[(0, socket.SOCK_STREAM, 6, "", (address, 443)) for address in answer] for answer in answers]
        monkeypatch.setattr(socket, "getaddrinfo", Mock(side_effect=entries or socket.gaierror))

    return use


@pytest.mark.parametrize("address", NOT_PUBLIC)
def test_a_name_with_any_address_that_is_not_public_is_refused(resolves_to, connect, address):
    resolves_to([PUBLIC, address])

    with pytest.raises(RefusalError, match="not a public address"):
        post("https://hooks.example.com/", b"{}", {})
    connect.assert_not_called()


def test_the_connection_goes_to_the_address_that_was_checked(resolves_to, connect):
    resolves_to([PUBLIC], ["10.0.0.1"])

    with pytest.raises(RefusalError, match="did not answer"):
        post("https://hooks.example.com/", b"{}", {})
    assert [call.args[0] for call in connect.call_args_list] == [(PUBLIC, 443)]


def test_the_operator_may_allow_a_network_and_no_more(resolves_to, settings):
    settings.SLUICE_WEBHOOK_ALLOWED_NETWORKS = [ip_network("10.1.0.0/16")]
    resolves_to(["10.1.2.3"], ["10.2.2.3"])

    assert destination_of("http://crm.example.com:8080/in?a=1").path == "/in?a=1"
    with pytest.raises(RefusalError, match="not a public address"):
        destination_of("http://crm.example.com/")


@pytest.mark.parametrize(
    ("url", "cause"),
    [
        ("http://hooks.example.com/", "must start with https"),
        ("ftp://hooks.example.com/", "Give an https"),
        ("https://name:word@hooks.example.com/", "no user name"),
        ("https://hooks.example.com:99999/", "not a web address"),
    ],
)
def test_an_unsuitable_address_is_refused_with_the_cause(resolves_to, url, cause):
    resolves_to([PUBLIC])

    with pytest.raises(RefusalError, match=cause):
        destination_of(url)


@pytest.mark.parametrize(("answers", "cause"), [([["10.0.0.1"]], "not a public address"), ([], "could not be found")])
def test_the_form_says_why_and_saves_nothing(retailer_admin, resolves_to, answers, cause):
    admin = client_for(retailer_admin)
    resolves_to(*answers)

    assert cause in admin.post("/webhooks/new/", {"url": "https://hooks.example.com/"}).text
    assert not Webhook.objects.exists()
