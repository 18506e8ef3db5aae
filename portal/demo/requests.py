"""One request's life, step by step, as a retailer and the desk would live it."""

from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from enum import Enum, auto
from random import Random
from typing import Any

import typst
from django.core.files.base import ContentFile

from charges.supply.models import SupplyPoint
from charges.supply.queries import retailer_on
from portal.accounts.access import Acting
from portal.accounts.models import User
from portal.demo.asks import Ask
from portal.demo.people import person
from portal.demo.timeline import Story, at
from workorders import operations
from workorders.business_days import Calendar
from workorders.models import DeferralReason, Fault, RejectionReason, Visit, WorkOrder
from workorders.states import State


class OnOrder(Acting[User]):
    order: WorkOrder


class Twist(Enum):
    NONE = auto()
    REJECTED = auto()
    QUESTION = auto()
    NO_ACCESS = auto()
    MISSED = auto()
    DEFERRED = auto()
    QUOTED = auto()
    SLOW = auto()
    DISAGREED = auto()
    CANCELLED = auto()


@dataclass
class RequestStory:
    """With `stop_at`, each step takes one business day, and the request is left in that state."""

    point: SupplyPoint
    ask: Ask
    twist: Twist
    day: date
    random: Random
    stop_at: State | None = None
    now: datetime = field(init=False)
    order: WorkOrder = field(init=False)

    def tell(self) -> Story:
        steps = self._steps()
        yield next(steps)
        for moment in steps:
            if self.order.state == self.stop_at:
                return
            yield moment

    def _steps(self) -> Story:
        yield self._wait(1, 1)
        self._submit()
        yield from self._triage()
        if self.twist is Twist.CANCELLED:
            yield self._wait(2, 5)
            operations.cancel_request(text="The customer has changed their mind.", **self._by_retailer)
            return
        yield from self._prepare()
        if self.ask.on_site:
            yield from self._visits()
        yield from self._finish()

    def _wait(self, least: int, most: int) -> datetime:
        self.day = Calendar().add(self.day, 1 if self.stop_at else self.random.randint(least, most))
        self.now = at(self.day, self.random.randint(11, 16), self.random.randrange(60))
        return self.now

    @property
    def _by_desk(self) -> OnOrder:
        officer = self.order.assignee or person(self.random.choice(("desk", "desk", "desk2")), self.point.wholesaler)
        return {"order": self.order, "actor": officer, "now": self.now}

    @property
    def _by_retailer(self) -> OnOrder:
        return {"order": self.order, "actor": person("retailer", self.order.retailer), "now": self.now}

    def _submit(self) -> None:
        retailer = retailer_on(self.point, self.day)
        assert retailer is not None
        handler = person("retailer", retailer)
        submission = operations.Submission(
            supply_point=self.point,
            service=self.ask.service,
            facts=self.ask.facts_on(self.day),
            particulars={
                "retailer_reference": f"{retailer.code[:2].upper()}-{self.random.randrange(10_000, 99_999)}",
                "description": self.ask.description,
                "contact_name": handler.name,
                "contact_email": handler.email,
                "customer_name": "Site manager",
                "customer_phone": f"01632 960{self.random.randrange(1000):03}",
                "may_contact_customer": True,
            },
            files=[specimen_notice()] if self.ask.service == "I1" else [],
        )
        self.order = operations.submit_request(submission=submission, actor=handler, now=self.now)

    def _triage(self) -> Story:
        if self.twist is Twist.REJECTED:
            yield self._wait(1, 2)
            explanation = "The site contact's number does not connect."
            operations.reject_request(reason=RejectionReason.INACCURATE, text=explanation, **self._by_desk)
            yield self._wait(1, 4)
            operations.resubmit_request(text="We have checked the number with the customer.", **self._by_retailer)
        yield self._wait(1, 3)
        operations.accept_request(**self._by_desk)

    def _prepare(self) -> Story:
        if self.twist is Twist.QUESTION:
            yield self._wait(1, 2)
            operations.ask_for_information(text="Is the chamber behind a locked gate?", **self._by_desk)
            yield self._wait(2, 6)
            operations.give_information(text="Yes. Reception has the key from 8am.", **self._by_retailer)
        elif self.twist is Twist.DEFERRED:
            yield self._wait(1, 2)
            operations.defer_request(reason=DeferralReason.CONSENTS, text="A footway permit is due.", **self._by_desk)
            yield self._wait(6, 12)
            operations.resume_request(**self._by_desk)
        elif self.twist is Twist.SLOW:
            yield self._wait(14, 20)
            operations.add_message(text="The customer is chasing. Is there a date yet?", **self._by_retailer)
            operations.add_message(text="No crew in that area until next week.", internal=True, **self._by_desk)

    def _visits(self) -> Story:
        if self.twist is Twist.QUOTED or (self.ask.fits_meter and self.random.random() < 0.4):
            yield from self._visit(Visit.Purpose.SURVEY)
        if self.twist is Twist.QUOTED:
            yield from self._quotation()
        if fault := {Twist.NO_ACCESS: Fault.CUSTOMER, Twist.MISSED: Fault.WHOLESALER}.get(self.twist):
            yield from self._visit(Visit.Purpose.WORK, fault)
        yield from self._visit(Visit.Purpose.WORK)

    def _visit(self, purpose: str, fault: str = "") -> Story:
        yield self._wait(1, 2)
        booking = self._by_desk
        visited = self._wait(2, 5)
        if self.stop_at is State.VISIT_SCHEDULED:
            self.day = Calendar().add(self.day, 14)
        starts_at, crew = at(self.day, self.random.randint(8, 10)), f"Crew {self.random.randint(1, 4)}"
        operations.book_visit(purpose=purpose, starts_at=starts_at, technician=crew, **booking)
        yield visited
        status = Visit.Status.ABORTED if fault else Visit.Status.MADE
        operations.record_visit(status=status, fault=fault, **self._by_desk)

    def _quotation(self) -> Story:
        yield self._wait(1, 3)
        operations.offer_quotation(
            scope="Rebuild the chamber under the loading bay, then change the meter.",
            standard=[operations.StandardCharge("2.31")],
            labour=[operations.Labour("technician", hours=Decimal(4), overtime_hours=Decimal(1))],
            costs=[operations.Cost("Traffic management", Decimal(self.random.randrange(180, 420, 10)))],
            **self._by_desk,
        )
        yield self._wait(2, 6)
        operations.accept_quotation(**self._by_retailer)

    def _finish(self) -> Story:
        outcome = self.ask.outcome(self.point, self.day, self.random)
        if self.ask.service == "B3":
            yield self._wait(1, 1)
            operations.send_for_test(**self._by_desk)
        yield self._wait(1, 3) if self.ask.on_site else self._wait(5, 12)
        self._complete(outcome)
        if self.twist is Twist.DISAGREED:
            yield self._wait(1, 3)
            operations.reopen_request(text="The chamber lid was left loose.", **self._by_retailer)
            yield self._wait(2, 5)
            self._complete(outcome)
        yield self._wait(2, 9)
        operations.close_request(**self._by_retailer)

    def _complete(self, outcome: dict[str, Any]) -> None:
        operations.complete_request(facts=outcome, **self._by_desk)
        operations.price_orders(order_ids=[self.order.pk], now=self.now)


def specimen_notice() -> ContentFile:
    return ContentFile(typst.compile(b"= Specimen final notice\nMade for a demonstration."), name="final-notice.pdf")
