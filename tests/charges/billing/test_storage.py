"""Whatever a tariff, a request or a party can give, the books can store. SQLite would not show a column too short."""

from datetime import date
from decimal import Decimal

import pytest
from pydantic import TypeAdapter

from charges import engine
from charges.billing import operations
from charges.billing.books import check_books
from charges.billing.models import Charge, ChargeBatch, Explanation, Invoice, InvoiceLine, RecurringItem
from charges.billing.queries.tariff_checks import billing_faults
from charges.engine.schema.fields import Code
from charges.supply.models import SupplyPoint
from charges.tariffs.queries import compiled
from portal.core.errors import RefusalError
from tests.fixtures.billing import at, line, post
from tests.fixtures.tariffs import shipped_document
from workorders.models import QuotationLine, WorkOrder


def width(model, name):
    return model._meta.get_field(name).max_length or float("inf")


MAX_CODE = TypeAdapter(Code).json_schema()["maxLength"]
MAX_RECURRENCE = max(map(len, engine.Recurrence))


@pytest.mark.parametrize(
    ("model", "name", "needed"),
    [
        (Explanation, "service", max(MAX_CODE, width(WorkOrder, "service"))),
        (Explanation, "ref", max(MAX_CODE, width(QuotationLine, "ref"))),
        (Explanation, "unit", width(QuotationLine, "unit")),
        (Explanation, "vat", max(map(len, engine.Vat))),
        (Explanation, "recurrence", MAX_RECURRENCE),
        (ChargeBatch, "subject", width(WorkOrder, "reference")),
        (ChargeBatch, "reference", max(width(WorkOrder, "reference"), width(Invoice, "number"))),
        (
            ChargeBatch,
            "their_reference",
            max(width(WorkOrder, "retailer_reference"), width(RecurringItem, "their_reference")),
        ),
        (Charge, "spid", width(SupplyPoint, "spid")),
        (InvoiceLine, "reference", width(ChargeBatch, "reference")),
        (InvoiceLine, "their_reference", width(ChargeBatch, "their_reference")),
        (InvoiceLine, "spid", width(Charge, "spid")),
        (InvoiceLine, "vat", width(Explanation, "vat")),
        (RecurringItem, "ref", width(Explanation, "ref")),
        (RecurringItem, "period", MAX_RECURRENCE),
        (RecurringItem, "their_reference", width(ChargeBatch, "their_reference")),
    ],
)
def test_each_column_is_as_wide_as_what_feeds_it(model, name, needed):
    assert width(model, name) >= needed


def test_every_recurrence_of_a_rate_is_a_period_of_an_item():
    assert {*RecurringItem.Period.values, engine.Recurrence.ONCE} == set(engine.Recurrence)


def test_a_six_monthly_read_is_invoiced_and_recurs_every_six_months(thames_year, retailer):
    thames, lines = (
        thames_year.wholesaler,
        engine.price(compiled(thames_year), "item", {"ref": "C.2-46.half-yearly"}).lines,
    )
    post(thames, retailer, *lines, day=date(2020, 4, 30), service="smart-meter-reads", now=at(2020, 4, 30))
    months = [date(2020, 4, 1), date(2020, 9, 1), date(2020, 10, 1)]
    issued = [
        operations.invoice_month(wholesaler=thames, month=m, actor=None, now=at(2020, 11, 7)).issued for m in months
    ]
    assert [[each.net_pence for each in month] for month in issued] == [[400], [], [400]]
    assert check_books() == []


def test_a_charge_too_large_to_store_is_refused(wholesaler, retailer):
    with pytest.raises(RefusalError, match="too large to record"):
        post(wholesaler, retailer, line("999999999999", Decimal(10**6)))


@pytest.mark.parametrize("code", ["interest", "recurring"])
def test_a_service_cannot_take_the_code_of_billings_own_charges(code):
    document = shipped_document("affinity/2022-23")
    services = [*document.services, document.services[0].model_copy(update={"code": code})]
    tariff = engine.compile_tariff(document.model_copy(update={"services": services}))
    assert [fault.place for fault in billing_faults(tariff)] == [f"Service {code}"]
