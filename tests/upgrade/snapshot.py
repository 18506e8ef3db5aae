"""Reads a database as its users could. `record` runs this inside a release, and the test runs it again now."""

import csv
import gzip
import hashlib
import html
import io
import json
from operator import attrgetter
from pathlib import Path

import time_machine
from django.apps import apps
from django.test import Client

from charges.billing.models import ChargeBatch, Invoice, InvoicePdf
from portal.accounts.models import User
from tests.fixtures.requests import london

NOW = london("2022-08-10 09:00")
APPS = ["accounts", "jobs", "files", "tariffs", "billing", "supply", "workorders"]
# A digest stands for these.
TARIFF_PARTS = {
    f"tariffs.{name}" for name in ["TariffTerms", "Rate", "Table", "RuleGroup", "Service", "Rule", "Example"]
}

# Each list in the API: the field that names one of its objects, and what else can be read about that object.
API = {
    "requests": ("reference", ["", "events/"]),
    "invoices": ("id", ["", "csv/"]),
    "invoice-lines": ("id", ["charges/"]),
    "accounts": ("id", ["statement/?first=2022-06-01&last=2022-08-10"]),
    "supply-points": ("spid", [""]),
    "tariff-years": ("id", ["", "rates/?page_size=500"]),
    **dict.fromkeys(["credits", "disputes", "payments", "recurring-items", "base-rates"], ("id", ())),
    **dict.fromkeys(["reads", "runs", "visits", "uploads"], ("id", ())),
}
# For each person, the pages of each object of a model.
PAGES = {
    "affinity.desk@example.com": {
        "workorders.WorkOrder": "/requests/{0.reference}/",
        "workorders.Quotation": "/quotations/{0.pk}/pdf/",
        "supply.SupplyPoint": "/supply-points/{0.spid}/",
        "files.Upload": "/uploads/{0.pk}/",
    },
    "affinity.finance@example.com": {
        "billing.Invoice": "/invoices/{0.pk}/",
        "billing.Dispute": "/disputes/{0.pk}/",
        "billing.Payment": "/payments/{0.pk}/",
        "billing.RecurringItem": "/recurring-items/{0.pk}/",
        "supply.Run": "/runs/{0.pk}/",
        "tariffs.Repricing": "/tariff-corrections/{0.tariff_year_id}/",
        "accounts.Retailer": "/audit/?retailer={0.pk}",
    },
    "approver@example.com": {"tariffs.TariffYear": "/admin/tariffs/tariffyear/{0.pk}/history/"},
}
# The fields that hold what people wrote.
TEXTS = {"answer", "customer_name", "query", "reason", "summary", "text"}
AUDITOR = "affinity.finance@example.com"


def save(known, *, path):
    keys = known["keys"]
    with time_machine.travel(NOW, tick=False):
        rows = {model._meta.label: rows_of(model, _fields_of(model)) for model in _models()}
        said = {
            **known,
            "rows": rows,
            "audit": audit_export(),
            "api": {party: _api_answers(api_client(key)) for party, key in keys.items()},
            "files": {address: file_digest(api_client(keys["affinity"]), address) for address in _file_addresses()},
            "pages": {email: _texts_on_pages(email, rows) for email in PAGES},
        }
    _write(said, path)


def save_balances(*, path):
    _write(balances(), path)


def balances():
    """By retailer and kind of charge: the net that its documents come to, and the net that waits for the next."""
    found = {}
    for invoice in Invoice.objects.select_related("retailer"):
        found.setdefault(f"{invoice.retailer.code} {invoice.kind}", [0, 0])[0] += invoice.net_pence
    for batch in ChargeBatch.objects.unbilled().select_related("retailer"):
        found.setdefault(f"{batch.retailer.code} {batch.kind}", [0, 0])[1] += batch.net_pence
    return found


def _write(said, path):
    Path(path).write_bytes(gzip.compress(json.dumps(said, indent=1).encode(), mtime=0))


def rows_of(model, fields):
    """Through attributes, not SQL."""
    readers = {name: attrgetter(name) for name in fields}
    rows = [{name: read(row) for name, read in readers.items()} for row in model._base_manager.order_by("pk")]
    return json.loads(json.dumps(rows, default=str))


def api_client(key):
    return Client(headers={"Host": "localhost", "Authorization": f"Bearer {key}"})


def signed_in(email):
    client = Client(headers={"Host": "localhost"})
    client.force_login(User.objects.get(email=email))
    return client


def answer(client, address):
    """JSON as it is, and CSV as a list of rows."""
    response = _get(client, address)
    if response["Content-Type"].startswith("text/csv"):
        return list(csv.DictReader(io.StringIO(response.getvalue().decode("utf-8-sig"))))
    return response.json()


def file_digest(client, address):
    return hashlib.sha256(_get(client, address).getvalue()).hexdigest()


def shown_on_page(client, address, texts):
    page = html.unescape(_get(client, address).getvalue().decode(errors="replace"))
    return [text for text in texts if text in page]


def audit_export():
    return answer(signed_in(AUDITOR), "/audit/export/")


def _get(client, address):
    response = client.get(address)
    assert response.status_code == 200, f"{address} answers {response.status_code}"
    return response


def _models():
    models = (model for label in APPS for model in apps.get_app_config(label).get_models())
    return [model for model in models if model._meta.label not in TARIFF_PARTS]


def _fields_of(model):
    return [field.attname for field in model._meta.concrete_fields]


def _api_answers(client):
    answers = {}
    for name, (key, parts) in API.items():
        address = f"/api/v1/{name}/"
        if client.get(address).status_code == 403:
            continue
        listed = answers[address] = answer(client, address)
        for each in (f"{address}{row[key]}/{part}" for row in listed["results"] for part in parts):
            answers[each] = answer(client, each)
    return answers


def _file_addresses():
    yield from (f"/api/v1/invoices/{pdf.invoice_id}/pdf/" for pdf in InvoicePdf.objects.all())
    yield from (f"/api/v1/attachments/{each.pk}/" for each in apps.get_model("workorders.Attachment").objects.all())


def _texts_on_pages(email, rows):
    client, user = signed_in(email), User.objects.get(email=email)
    texts = {row[name] for table in rows.values() for row in table for name in TEXTS & set(row) if " " in row[name]}
    addresses = [
        address.format(row)
        for label, address in PAGES[email].items()
        for row in apps.get_model(label).objects.visible_to(user)
    ]
    return {address: shown_on_page(client, address, sorted(texts)) for address in addresses}
