from django.db.models import Count, F, Max, Q, Sum
from django.db.models.functions import Abs
from django.http import HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from charges.supply import operations
from charges.supply.filters import BandFindingFilter
from charges.supply.models import BandFinding, ReviewHold
from charges.supply.operations.bands import review_bands_job
from charges.supply.roles import READ_REVIEWERS, READERS
from charges.supply.tables import BandFindingTable
from portal.accounts.access import UserRequest, allow, wholesaler_of
from portal.core.pages import list_page
from portal.jobs.models import Job

MAX_HOLDS_SHOWN = 20


@allow(*READERS)
def band_review(request: UserRequest) -> HttpResponse:
    findings = BandFinding.objects.visible_to(request.user).standing()
    totals = findings.aggregate(
        count=Count("pk"),
        reviewed_on=Max("reviewed_on"),
        over=-Sum("change_pence", filter=Q(change_pence__lt=0), default=0),
        under=Sum("change_pence", filter=Q(change_pence__gt=0), default=0),
    )
    rows = findings.select_related("supply_point__premises", "retailer")
    return list_page(
        request,
        rows.order_by(Abs(F("change_pence")).desc(nulls_last=True), "pk"),
        table=BandFindingTable,
        filters=BandFindingFilter,
        template="supply/bands.html",
        title="Band review",
        lede="Supply points whose use in the last twelve months, across the premises, belongs in another band.",
        totals=totals,
        holds=ReviewHold.objects.visible_to(request.user)
        .select_related("supply_point")
        .order_by("pk")[:MAX_HOLDS_SHOWN],
        job=Job.objects.visible_to(request.user).filter(task=review_bands_job.name).first(),
    )


@allow(*READ_REVIEWERS)
@require_POST
def start_review(request: UserRequest) -> HttpResponse:
    operations.start_band_review(wholesaler=wholesaler_of(request.user), actor=request.user)
    return redirect("supply:bands")
