from django.db.models import Prefetch, QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from charges.billing.api.serializers.sums import MonthSumsSerializer
from charges.billing.forms.periods import MonthForm
from charges.supply import filters, operations
from charges.supply.api import serializers
from charges.supply.forms.meters import (
    MeterExchangeInput,
    MeterFittingInput,
    MeterRemovalInput,
    MeterTermsInput,
    NewReadInput,
)
from charges.supply.forms.points import AnyMonthForm, PremisesChangeInput, RegistrationInput, SupplyChangeInput
from charges.supply.models import BandFinding, Hold, Meter, Period, Read, Run, SupplyPoint
from charges.supply.queries import look_up
from charges.supply.queries.overview import sums_by_month
from charges.supply.queries.reads import choose_meter
from charges.supply.register import spids
from charges.supply.roles import READ_REVIEWERS, READERS, REGISTRARS
from portal.accounts.access import acting, wholesaler_of
from portal.accounts.api.base import ScopedViewSet, takes
from portal.accounts.roles import EVERYONE, Role
from portal.core.errors import RefusalError

TERMS = ("periods__main_supply_point", "periods__main_meter")
READING = {"list": EVERYONE, "retrieve": EVERYONE}


class SupplyPointViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, ScopedViewSet):
    """A retailer sees the supply points that are or were its own, and only its own days of their history."""

    roles = READING | {"sums": EVERYONE} | dict.fromkeys(["create", "changes", "meters", "premises"], REGISTRARS)
    queryset = SupplyPoint.objects.select_related("premises", "wholesaler")
    serializer_class = serializers.SupplyPointSerializer
    filterset_class = filters.SupplyPointFilter
    lookup_field = "spid"
    ordering = "spid"

    def get_queryset(self) -> QuerySet[SupplyPoint]:
        user = self.user
        periods = Prefetch("periods", Period.objects.visible_to(user).select_related("retailer"), "visible_periods")
        meters = Prefetch(
            "meters", Meter.objects.visible_to(user).order_by("pk").prefetch_related(*TERMS), "visible_meters"
        )
        points = super().get_queryset().prefetch_related(periods).prefetch_related(meters)
        return points.prefetch_related("periods") if user.retailer_id else points

    def get_object(self) -> SupplyPoint:
        self.kwargs["spid"] = spids.normalise(self.kwargs["spid"])
        return super().get_object()

    @takes(RegistrationInput)
    def create(self, request: Request) -> Response:
        wholesaler = wholesaler_of(self.user)
        return self.show(
            operations.register_supply_point(wholesaler=wholesaler, **self.arguments(), **acting(request)), 201
        )

    @takes(AnyMonthForm, in_query=True, responses=MonthSumsSerializer(many=True))
    @action(detail=True, filter_backends=[], pagination_class=None)
    def sums(self, request: Request, spid: str) -> Response:
        """What is due, conceded and billed for each month's primary charges, with each retailer."""
        months = sums_by_month(self.get_object(), self.user, **self.arguments())
        return Response(MonthSumsSerializer(months, many=True).data)

    @takes(SupplyChangeInput)
    @action(["POST"], detail=True)
    def changes(self, request: Request, spid: str) -> Response:
        """Changes the retailer, occupancy, connection, services or pairing from a day."""
        point = self.get_object()
        operations.change_supply_point(supply_point=point, **self.arguments(), **acting(request))
        return self.show(point)

    @takes(PremisesChangeInput)
    @action(["POST"], detail=True)
    def premises(self, request: Request, spid: str) -> Response:
        """Changes the premises' name, address and protection. With no `day`, a new name holds from today."""
        point = self.get_object()
        operations.change_premises(supply_point=point, **self.arguments(), **acting(request))
        return self.show(point)

    @takes(MeterFittingInput)
    @action(["POST"], detail=True)
    def meters(self, request: Request, spid: str) -> Response:
        """Adds a meter. An unmeasured or assessed supply becomes metered."""
        point = self.get_object()
        operations.install_meter(supply_point=point, **self.arguments(), **acting(request))
        return self.show(point)


class MeterViewSet(mixins.RetrieveModelMixin, ScopedViewSet):
    roles = READING | dict.fromkeys(["exchange", "remove", "terms"], REGISTRARS)
    queryset = Meter.objects.all()
    serializer_class = serializers.MeterSerializer
    lookup_url_kwarg = "meter_id"

    @takes(MeterExchangeInput)
    @action(["POST"], detail=True)
    def exchange(self, request: Request, meter_id: str) -> Response:
        """Answers with the new meter."""
        meter = self.get_object()
        return self.show(operations.exchange_meter(meter=meter, **self.arguments(), **acting(request)))

    @takes(MeterTermsInput)
    @action(["POST"], detail=True)
    def terms(self, request: Request, meter_id: str) -> Response:
        """Changes its chargeable sizes, return to sewer or main meter from a day. Null, or a blank SPID, clears one."""
        meter = self.get_object()
        operations.change_meter_terms(meter=meter, **self.arguments(), **acting(request))
        return self.show(meter)

    @takes(MeterRemovalInput)
    @action(["POST"], detail=True)
    def remove(self, request: Request, meter_id: str) -> Response:
        meter = self.get_object()
        operations.remove_meter(meter=meter, **self.arguments(), **acting(request))
        return self.show(meter)


class ReadViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, ScopedViewSet):
    roles = READING | {"create": READERS, "accept": READ_REVIEWERS, "reject": READ_REVIEWERS}
    queryset = Read.objects.select_related("meter__supply_point").prefetch_related("meter__supply_point__periods")
    serializer_class = serializers.ReadSerializer
    filterset_class = filters.ReadFilter
    lookup_url_kwarg = "read_id"

    @takes(NewReadInput)
    def create(self, request: Request) -> Response:
        """A doubtful read is saved with the status `held`. Another read for the same day is a correction."""
        given, user = self.arguments(), self.user
        meters = list(Meter.objects.visible_to(user).filter(supply_point=look_up(user, given.pop("spid"))))
        meter = choose_meter(meters, given.pop("meter_serial", None), given["day"])
        try:
            read = operations.record_read(meter=meter, **given, **acting(request))
        except RefusalError as refusal:
            raise RefusalError(
                refusal.message, field={"day": "date", "rollover": "rollover"}.get(refusal.field or "", "read")
            ) from None
        return self.show(read, 201)

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    def accept(self, request: Request, read_id: str) -> Response:
        operations.accept_read(read=(read := self.get_object()), **acting(request))
        return self.show(read)

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    def reject(self, request: Request, read_id: str) -> Response:
        operations.reject_read(read=(read := self.get_object()), **acting(request))
        return self.show(read)


class RunViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, ScopedViewSet):
    """Monthly runs of primary charges. A run has finished when `chunks_done` equals `chunks`."""

    roles = (Role.FINANCE,)
    queryset = Run.objects.with_progress()
    serializer_class = serializers.RunSerializer
    filterset_class = filters.RunFilter
    lookup_url_kwarg = "run_id"

    @takes(MonthForm)
    def create(self, request: Request) -> Response:
        wholesaler = wholesaler_of(self.user)
        return self.show(operations.start_run(wholesaler=wholesaler, **self.arguments(), **acting(request)), 201)


class HoldViewSet(mixins.ListModelMixin, ScopedViewSet):
    """Supply points that a run could not charge."""

    roles = (Role.FINANCE, Role.DESK)
    queryset = Hold.objects.select_related("tranche", "supply_point")
    serializer_class = serializers.HoldSerializer
    filterset_class = filters.HoldFilter


class BandFindingViewSet(mixins.ListModelMixin, ScopedViewSet):
    """Supply points whose last twelve months' use belongs in another band."""

    roles = READERS
    queryset = BandFinding.objects.standing().select_related("supply_point", "retailer")
    serializer_class = serializers.BandFindingSerializer
    filterset_class = filters.BandFindingFilter
