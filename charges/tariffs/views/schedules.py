from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone

from charges.tariffs.documents.explanations import Explainer
from charges.tariffs.documents.rate_layout import matches, rate_groups
from charges.tariffs.documents.seasons import seasons_in_words
from charges.tariffs.models import TariffYear
from charges.tariffs.queries import compiled, spans_of
from charges.tariffs.queries.changes import Changes
from charges.tariffs.queries.periods import periods_of
from charges.tariffs.queries.schedules import by_kind, last_day_of, published_years, service_of, standing_of
from portal.accounts.access import UserRequest, allow
from portal.accounts.roles import EVERYONE

PARTS = {"rates": "Rates", "services": "Services and their rules", "terms": "Terms and bands", "all": "Whole schedule"}


@allow(*EVERYONE)
def schedules(request: UserRequest) -> HttpResponse:
    years, today = published_years(request.user), timezone.localdate()
    rows = [
        {"year": year, "standing": standing_of(year, years, today), "ends": last_day_of(year, years)} for year in years
    ]
    return render(request, "tariffs/catalogue/schedules.html", {"rows": rows})


@allow(*EVERYONE)
def schedule(request: UserRequest, tariff_year_id: int) -> HttpResponse:
    year = TariffYear.objects.find(request.user, pk=tariff_year_id)
    tariff, search = compiled(year), request.GET.get("q", "").strip()[:200]
    document, explainer = tariff.document, Explainer(tariff)
    part = request.GET.get("part") if request.GET.get("part") in PARTS else "rates"
    services = [s for s in document.services if matches(search, s.code, s.name, s.description, s.clause)]
    versions = [other for other in published_years(request.user) if other.key == year.key]
    words = explainer.words
    context = {
        "year": year,
        "standing": standing_of(year, versions, timezone.localdate()),
        "corrections": [
            span.year
            for span in spans_of(versions, year.effective_from, year.ends)
            if span.year and span.year.version > year.version
        ],
        "document": document,
        "parts": PARTS,
        "part": part,
        "search": search,
        "rate_groups": rate_groups(document.rates, search),
        "service_groups": by_kind(services),
        "explained": [explainer.explain(service) for service in services],
        "terms": explainer.terms(document.terms),
        "bands": [(b, ", ".join(map(words.service, b.services)), words.conditions(b.when)) for b in document.bands],
        "seasons": seasons_in_words(document),
        "codes": [(code, words.service(code.service), words.conditions(code.when)) for code in document.cmos_codes],
    }
    return render(request, "tariffs/catalogue/schedule.html", context)


@allow(*EVERYONE)
def changes(request: UserRequest, tariff_year_id: int) -> HttpResponse:
    year = TariffYear.objects.published().find(request.user, pk=tariff_year_id)
    correction = periods_of(year)[0].year
    return render(request, "tariffs/catalogue/changes.html", {"year": correction, "changes": Changes(correction)})


@allow(*EVERYONE)
def service_rules(request: UserRequest, tariff_year_id: int, service: str) -> HttpResponse:
    year = TariffYear.objects.find(request.user, pk=tariff_year_id)
    tariff = compiled(year)
    explainer = Explainer(tariff)
    explained = explainer.explain(service_of(tariff, service))
    context = {"year": year, "explained": explained, "service": explained.service}
    return render(request, "tariffs/catalogue/service.html", context)
