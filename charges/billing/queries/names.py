"""The names and codes that reports use. A past entry keeps those that it had."""

from datetime import date
from functools import cached_property

from charges.billing.models import AccountCodeChange, ClosedMonth, Terms
from charges.billing.models.manual_charges import MANUAL
from charges.billing.models.recurring import RECURRING
from charges.billing.queries.accruals import ACCRUED
from charges.billing.queries.interest import INTEREST
from charges.tariffs.models import TariffYear, YearKind
from charges.tariffs.queries import compiled
from portal.accounts.models import Retailer, Wholesaler
from portal.core.months import month_of

# The fields of `Terms` that hold account codes, and each account's name.
ACCOUNTS = {
    field.name: str(field.verbose_name)[0].upper() + str(field.verbose_name)[1:]
    for field in Terms._meta.fields
    if field.name.endswith("_code") and field.name != "sort_code"
}


def service_names(wholesaler: Wholesaler) -> dict[str, str]:
    """By code, as the newest tariff year words them."""
    year = TariffYear.objects.published().filter(wholesaler=wholesaler, kind=YearKind.WHOLESALE).first()
    names = {code: service.name for code, service in compiled(year).services.items()} if year else {}
    return names | {
        RECURRING: "Recurring services and hire",
        INTEREST: "Late-payment interest",
        MANUAL: "Manual charges",
        ACCRUED: "Accrued, less accruals since invoiced",
    }


def retailer_names() -> dict[str, list[str]]:
    """Each retailer's code and name, by id, in the form that a closed month stores."""
    return {str(pk): [code, name] for pk, code, name in Retailer.objects.values_list("pk", "code", "name")}


class Names:
    """Looks them up for any day from `first` to `last`."""

    def __init__(self, wholesaler: Wholesaler, first: date, last: date) -> None:
        self._wholesaler = wholesaler
        closed = ClosedMonth.objects.filter(wholesaler=wholesaler, month__range=(month_of(first), last))
        self._closed = {each.month: each for each in closed}
        self._retailers = retailer_names()

    def retailer(self, retailer_id: int, day: date) -> list[str]:
        """Its code and name."""
        closed, key = self._closed.get(month_of(day)), str(retailer_id)
        return (closed and closed.retailers.get(key)) or self._retailers[key]

    def service(self, code: str, day: date) -> str:
        closed = self._closed.get(month_of(day))
        return (closed.services if closed else self._services).get(code, code)

    def account_code(self, account: str, day: date) -> str:
        later = (each.former_code for each in self._changes if each.account == account and each.accounted_on > day)
        return next(later, getattr(self._terms, account))

    @cached_property
    def _services(self) -> dict[str, str]:
        return service_names(self._wholesaler)

    @cached_property
    def _terms(self) -> Terms:
        return Terms.of(self._wholesaler)

    @cached_property
    def _changes(self) -> list[AccountCodeChange]:
        return list(AccountCodeChange.objects.filter(wholesaler=self._wholesaler).order_by("accounted_on", "id"))
