"""What billing would misread in a tariff, which publishing refuses."""

from collections.abc import Iterator

from charges.billing.models.recurring import RECURRING
from charges.billing.queries.interest import INTEREST
from charges.engine import Fault, Tariff


def billing_faults(tariff: Tariff) -> Iterator[Fault]:
    if (tariff.document.terms.late_payment_margin_percent or 0) < 0:
        yield Fault("The late-payment margin cannot be below zero.", "Terms", ("terms", "late_payment_margin_percent"))
    for position, service in enumerate(tariff.document.services):
        if service.code in (INTEREST, RECURRING):
            message = f"Billing keeps the code “{service.code}” for its own charges. Choose another."
            yield Fault(message, f"Service {service.code}", ("services", position, "code"))
