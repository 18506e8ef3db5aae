"""Deliveries to a server of the test's own, on loopback."""

import hashlib
import hmac
import json
import ssl
import time
from base64 import b64decode, b64encode
from contextlib import suppress
from datetime import timedelta
from decimal import Decimal
from ipaddress import ip_network

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from django.urls import reverse
from django.utils import timezone

from portal.accounts.models import AuditEntry
from portal.core.errors import RefusalError
from portal.jobs.models import Delivery, Webhook
from portal.jobs.operations import publish_event
from portal.jobs.webhooks import transport
from tests.fixtures.jobs import run_jobs
from tests.fixtures.parties import client_for
from tests.loopback import http_server


@pytest.fixture(autouse=True)
def real_posts(webhook_posts, monkeypatch, settings):
    monkeypatch.setattr("portal.jobs.webhooks.delivery.post", transport.post)
    settings.SLUICE_WEBHOOK_ALLOWED_NETWORKS = [ip_network("127.0.0.1/32"), ip_network("::1/128")]


@pytest.fixture
def receiver(retailer_admin):
    """Answers with each of its `statuses` in turn, and then with 204."""
    with http_server(lambda _: ((server.statuses or [204]).pop(0), {"Location": "/elsewhere"}, b"")) as server:
        server.statuses = []
        client_for(retailer_admin).post("/webhooks/new/", {"url": f"{server.url}/in"})
        yield server


def publish(retailer):
    publish_event(retailer=retailer, event="invoice.issued", data={"gross": Decimal("279.60"), "name": "Tŷ"})


def log():
    return list(Delivery.objects.get().attempts.values_list("status_code", flat=True))


def test_an_event_arrives_signed_and_only_at_its_own_retailer(receiver, retailer, other_retailer):
    publish(retailer)
    publish(other_retailer)
    run_jobs()

    (request,) = receiver.received
    signed = f"{request.headers['Webhook-Id']}.{request.headers['Webhook-Timestamp']}.".encode() + request.body
    expected = hmac.new(b64decode(Webhook.objects.get().secret[6:]), signed, hashlib.sha256).digest()
    assert request.headers["Webhook-Signature"] == f"v1,{b64encode(expected).decode()}"
    assert json.loads(request.body)["data"] == {"gross": "279.60", "name": "Tŷ"}


def test_a_failure_or_redirect_is_logged_and_tried_again_with_the_same_id(receiver, retailer):
    receiver.statuses = [500, 307]
    publish(retailer)

    assert run_jobs() == 1
    run_jobs(now=timezone.now() + timedelta(minutes=1))

    assert (log(), Delivery.objects.get().state) == ([500, 307, 204], "delivered")
    assert len({(request.path, request.headers["Webhook-Id"]) for request in receiver.received}) == 1


def test_a_delivery_fails_after_twelve_tries_and_can_be_sent_again(receiver, retailer, retailer_admin):
    receiver.statuses = [503] * 12
    publish(retailer)
    run_jobs(now=timezone.now() + timedelta(days=2))
    delivery, admin = Delivery.objects.get(state="failed"), client_for(retailer_admin)
    assert "The address answered 503." in admin.get(f"/webhooks/{delivery.webhook_id}/").text

    admin.post(f"/webhooks/deliveries/{delivery.pk}/send/")
    run_jobs()

    assert log() == [503] * 12 + [204]


def test_the_address_is_checked_again_at_each_delivery(receiver, retailer, settings):
    settings.SLUICE_WEBHOOK_ALLOWED_NETWORKS = []
    publish(retailer)
    run_jobs()

    assert receiver.received == []
    assert "not a public address" in Delivery.objects.get().attempts.get().outcome


@pytest.mark.parametrize("page", ["change", "delete"])
def test_nothing_is_sent_once_a_webhook_is_paused_or_deleted(receiver, retailer, retailer_admin, page):
    publish(retailer)
    client_for(retailer_admin).post(f"/webhooks/{Webhook.objects.get().pk}/{page}/", {"url": f"{receiver.url}/in"})
    publish(retailer)

    assert run_jobs() == 1
    assert receiver.received == []


def test_a_reply_that_trickles_is_cut_off(monkeypatch):
    def trickle(request):
        with suppress(OSError):
            for byte in b"HTTP/1.1 200 OK\r\n\r\n":
                time.sleep(0.1)
                request.wfile.write(bytes([byte]))
        return 200, {}, b""

    monkeypatch.setattr(transport, "TIMEOUT_SECONDS", 0.3)
    with http_server(trickle) as server, pytest.raises(RefusalError, match="did not answer"):
        transport.post(server.url, b"{}", {})


def test_a_certificate_must_be_trusted_and_be_for_the_name(tmp_path, monkeypatch):
    key, name = ec.generate_private_key(ec.SECP256R1()), x509.Name.from_rfc4514_string("CN=localhost")
    day = timedelta(days=1)
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, timezone.now() - day, timezone.now() + day)
    builder = builder.add_extension(x509.SubjectAlternativeName([x509.DNSName("hooks.test")]), critical=False)
    pem, path = serialization.Encoding.PEM, tmp_path / "server.pem"
    private = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    path.write_bytes(builder.sign(key, hashes.SHA256()).public_bytes(pem) + private)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(path)
    monkeypatch.setattr("portal.jobs.webhooks.addresses._look_up", lambda host, port: ["127.0.0.1"])

    with http_server(lambda _: (200, {}, b""), tls=tls) as server:
        with pytest.raises(RefusalError, match="No secure connection"):
            transport.post(f"https://hooks.test:{server.server_port}/", b"{}", {})
        monkeypatch.setenv("SSL_CERT_FILE", str(path))
        with pytest.raises(RefusalError, match="No secure connection"):
            transport.post(f"https://other.test:{server.server_port}/", b"{}", {})
        assert transport.post(f"https://hooks.test:{server.server_port}/", b"{}", {}) == 200


def test_an_unexpected_error_is_shown_on_its_delivery_and_other_webhooks_carry_on(receiver, retailer):
    broken = Webhook.objects.create(retailer=retailer, url=receiver.url, secret="whsec_a", created_at=timezone.now())
    publish(retailer)

    run_jobs(now=timezone.now() + timedelta(days=1))

    delivery = broken.deliveries.get()
    assert (delivery.state, len(receiver.received)) == ("failed", 1)
    assert "An unexpected error stopped this" in delivery.attempts.last().outcome


def test_a_changed_address_is_audited_without_its_path(receiver, retailer_admin):
    data = {"url": f"{receiver.url}/a-token", "description": "Billing"}

    client_for(retailer_admin).post(reverse("jobs:edit-webhook", args=[Webhook.objects.get().pk]), data)

    entry = AuditEntry.objects.get(action="webhook.changed")
    assert [change["field"] for change in entry.detail.changes] == ["address", "description", "sending"]
    assert "a-token" not in f"{entry.summary} {entry.detail.changes}"
