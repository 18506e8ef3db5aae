"""Starting a year from the template. The second page carries the first's answers, so nothing is kept between them."""

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse

from charges.tariffs import operations
from charges.tariffs.admin.editors import url_of
from charges.tariffs.admin.forms.first_year import ComponentsForm, ShapeForm
from portal.accounts.access import UserRequest, acting, wholesaler_of
from portal.core.inputs import Arguments
from portal.core.pages import bind, done, form_page
from portal.core.wording import count_of


def start(request: UserRequest) -> HttpResponse:
    components = bind(ComponentsForm, request)
    frame = {
        "title": "Start a year from the template",
        "back_url": reverse("admin:tariffs_tariffyear_changelist"),
        "back_label": "Tariff years",
    }
    if not components.is_valid() or "back" in request.POST:
        return render(request, "tariffs/admin/first_year_components.html", {"form": components, **frame})
    form = ShapeForm(request.POST if "make" in request.POST else None, components=components)

    def save(_: Arguments) -> HttpResponse:
        wholesaler = wholesaler_of(request.user)
        year = operations.start_from_template(wholesaler=wholesaler, choices=form.choices, **acting(request))
        message = f"{year.year_label} is now a draft, with {count_of(year.rates.count(), 'amount')} to enter."
        return done(request, message, url_of("tariffyear_change", year))

    return form_page(request, form, save=save, template="tariffs/admin/first_year_shape.html", **frame)
