from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.urls import URLPattern, path

from charges.tariffs.labels import STATUS_TONES
from charges.tariffs.models import TariffYear, YearKind, YearStatus
from charges.tariffs.queries.shipped import mendable
from portal.accounts.access import user_of
from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.core.templatetags.sluice import tag


@admin.register(TariffYear)
class TariffYearAdmin(admin.ModelAdmin[TariffYear]):
    """Rows are never edited one by one: a change goes through an operation, which validates the whole year."""

    list_display = ["name", "kind", "effective_from", "ends", "state"]
    list_filter = ["status", "kind"]
    search_fields = ["title", "year", "code"]
    actions = None
    show_facets = admin.ShowFacets.NEVER

    @admin.display(description="Tariff year", ordering="title")
    def name(self, year: TariffYear) -> str:
        return str(year)

    @admin.display(description="Status", ordering="status")
    def state(self, year: TariffYear) -> str:
        return tag(year.get_status_display(), STATUS_TONES[year.status])

    def get_queryset(self, request: HttpRequest) -> QuerySet[TariffYear]:
        return TariffYear.objects.visible_to(user_of(request))

    def has_module_permission(self, request: HttpRequest) -> bool:
        return isinstance(request.user, User) and request.user.has_role(Role.TARIFF_ADMIN)

    def has_view_permission(self, request: HttpRequest, obj: TariffYear | None = None) -> bool:
        return self.has_module_permission(request)

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: TariffYear | None = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: TariffYear | None = None) -> bool:
        return False

    def changelist_view(self, request: HttpRequest, extra_context: dict[str, object] | None = None) -> HttpResponse:
        years = TariffYear.objects.visible_to(user_of(request))
        wholesale = years.filter(kind=YearKind.WHOLESALE).exclude(status=YearStatus.DISCARDED)
        lede = "To start next year, open this year and copy it." if wholesale.published().exists() else ""
        context = {"title": "Tariff years", "lede": lede, "mendable": mendable(years), "is_new": not wholesale.exists()}
        return super().changelist_view(request, context)

    def get_urls(self) -> list[URLPattern]:
        # Imported late: the admin is discovered by every command, and most need none of its pages.
        from charges.tariffs.admin.urls import routes

        changelist = self.admin_site.admin_view(self.changelist_view)
        return [path("", changelist, name="tariffs_tariffyear_changelist"), *routes(self.admin_site)]
