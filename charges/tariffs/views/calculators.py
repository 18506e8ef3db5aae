"""The answers are kept in the address, so that a calculation can be bookmarked, sent or printed."""

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone

from charges.engine import ServiceKind
from charges.tariffs.calculators import quotations
from charges.tariffs.calculators.calculation import Calculation, Section, layout_of
from charges.tariffs.calculators.retail import RetailBill, shared_services
from charges.tariffs.models import TariffYear, YearKind
from charges.tariffs.queries import compiled, schedules
from portal.accounts.access import UserRequest, allow
from portal.accounts.roles import EVERYONE


@allow(*EVERYONE)
def calculators(request: UserRequest) -> HttpResponse:
    years = schedules.published_years(request.user)
    wholesale_first = sorted(
        schedules.nearest_first(years, timezone.localdate()), key=lambda y: y.kind != YearKind.WHOLESALE
    )
    year = schedules.chosen(wholesale_first, request.GET.get("year"))
    services = [service for service in compiled(year).services.values() if service.offered] if year else []
    context = {"year": year, "years": years, "service_groups": schedules.by_kind(services)}
    return render(request, "tariffs/catalogue/calculators.html", context)


@allow(*EVERYONE)
def new_appointees(request: UserRequest) -> HttpResponse:
    offers = schedules.bulk_supply_years(schedules.published_years(request.user), timezone.localdate())
    return render(request, "tariffs/catalogue/new_appointees.html", {"offers": offers})


@allow(*EVERYONE)
def calculator(request: UserRequest, tariff_year_id: int, service: str) -> HttpResponse:
    year, calculation = _calculation(request, tariff_year_id, service)
    context = {"year": year, "service": calculation.service, "calculation": calculation}
    return _live_page(request, "calculator", calculation.sections, context)


@allow(*EVERYONE)
def quotation(request: UserRequest, tariff_year_id: int, service: str) -> HttpResponse:
    year, calculation = _calculation(request, tariff_year_id, service)
    answers = request.GET.copy()
    addressee = quotations.AddresseeForm(answers)
    calculator_url = reverse("tariffs:calculator", args=[year.pk, service], query=answers)
    if not calculation.is_priced:
        return redirect(calculator_url)
    own_names = {field.html_name for field in addressee}
    context = {
        "year": year,
        "service": calculation.service,
        "calculation": calculation,
        "title": "Quotation" if calculation.service.kind is ServiceKind.BULK_SUPPLY else "Estimate",
        "today": timezone.localdate(),
        "addressee": addressee,
        "kept": [(name, value) for name, value in answers.items() if value and name not in own_names],
        "answers": quotations.single_answers(calculation),
        "listings": quotations.listed_answers(calculation),
        "back_url": calculator_url,
        "back_label": "Change the answers",
    }
    return render(request, "tariffs/catalogue/quotation.html", context)


@allow(*EVERYONE)
def retail_bill(request: UserRequest) -> HttpResponse:
    years, answers = schedules.published_years(request.user), request.GET.dict()
    schemes = schedules.nearest_first(schedules.of_kind(years, YearKind.RETAIL), timezone.localdate())
    scheme = schedules.chosen(schemes, answers.get("scheme"))
    own = [y for y in schedules.of_kind(years, YearKind.WHOLESALE) if scheme and y.wholesaler == scheme.wholesaler]
    wholesale = scheme and schedules.chosen(schedules.nearest_first(own, scheme.starts), answers.get("wholesale"))
    services = shared_services(scheme, wholesale) if scheme and wholesale else []
    if not (scheme and wholesale and services):
        return render(request, "tariffs/catalogue/retail_bill.html")
    service = next((each for each in services if each.code == answers.get("service")), services[0])
    bill = RetailBill(scheme=scheme, wholesale=wholesale, service=service.code, answers=answers)
    context = {"bill": bill, "schemes": schemes, "wholesale_years": own, "services": services, "service": service}
    return _live_page(request, "retail_bill", bill.sections, context, scheme.pk, wholesale.pk)


def _calculation(request: UserRequest, tariff_year_id: int, service: str) -> tuple[TariffYear, Calculation]:
    year = TariffYear.objects.find(request.user, pk=tariff_year_id)
    tariff = compiled(year)
    return year, Calculation(tariff, schedules.service_of(tariff, service).code, request.GET.dict())


def _live_page(
    request: UserRequest, name: str, sections: list[Section], context: dict[str, object], *choices: object
) -> HttpResponse:
    """The whole page; or, as somebody answers, the new price and any change in the questions."""
    layout = layout_of(sections, *choices)
    is_update = bool(request.htmx) and not request.htmx.history_restore_request
    context |= {
        "sections": sections,
        "layout": layout,
        "questions_changed": request.GET.get("layout") != layout,
        "questions_template": f"tariffs/catalogue/{name}_questions.html",
        "result_template": f"tariffs/catalogue/{name}_result.html",
    }
    response = render(request, f"tariffs/catalogue/{'live_update' if is_update else name}.html", context)
    response["Vary"] = "HX-Request"
    return response
