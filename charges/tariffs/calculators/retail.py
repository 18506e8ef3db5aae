"""An end customer's default bill for a year, beside the wholesale charge for the same supply."""

from decimal import Decimal

from charges.engine import Answers, KnownFact, Service, ServiceKind, Tariff
from charges.tariffs.calculators.calculation import Calculation, Section, whole_year
from charges.tariffs.forms.facts import read_answer
from charges.tariffs.models import TariffYear
from charges.tariffs.queries import compiled


def shared_services(scheme: TariffYear, wholesale: TariffYear) -> list[Service]:
    offered = compiled(wholesale).services
    return [s for s in compiled(scheme).document.services if s.kind is ServiceKind.SUPPLY and s.portal_code in offered]


class RetailBill:
    """One set of answers, priced by both tariffs, each for the whole of its own year."""

    def __init__(self, *, scheme: TariffYear, wholesale: TariffYear, service: str, answers: Answers) -> None:
        self.scheme, self.wholesale_year = scheme, wholesale
        self.retail = _for_a_year(compiled(scheme), service, answers)
        self.wholesale = _for_a_year(compiled(wholesale), compiled(scheme).portal_code(service), answers)

    @property
    def years_differ(self) -> bool:
        return (self.scheme.starts, self.scheme.ends) != (self.wholesale_year.starts, self.wholesale_year.ends)

    @property
    def difference(self) -> Decimal | None:
        """What is left to the retailer, before VAT."""
        retail, wholesale = self.retail.result.net, self.wholesale.result.net
        if retail is None or wholesale is None or self.retail.mistakes or self.wholesale.mistakes:
            return None
        return retail - wholesale

    @property
    def sections(self) -> list[Section]:
        asked = self.retail.form.questions
        names = {fact.name for fact in asked}
        more = [fact for fact in self.wholesale.form.questions if fact.name not in names]
        sections = [
            Section("", self.retail.fields(asked)),
            Section("For the wholesale charge only", self.wholesale.fields(more)),
        ]
        return [section for section in sections if section.fields]


def _for_a_year(tariff: Tariff, service: str, answers: Answers) -> Calculation:
    """The two tariffs band their customers differently, so each band follows from the volume and is not asked."""
    volume = read_answer(tariff.facts, KnownFact.VOLUME, answers.get(KnownFact.VOLUME))
    is_metered = any(fact.name == KnownFact.VOLUME for fact in tariff.facts_of(service))
    band = tariff.band_for_volume(service, answers, Decimal(str(volume or 0))) if is_metered else None
    known = {**whole_year(tariff), KnownFact.BAND: band and band.value}
    calculation = Calculation(tariff, service, answers, known=known)
    if field := calculation.form.fields.get(KnownFact.VOLUME):
        field.label, field.help_text = "Water used in a year (m³)", "It also decides the band in each tariff."
    return calculation
