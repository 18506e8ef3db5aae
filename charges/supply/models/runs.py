from typing import NamedTuple, Self

from django.db import models
from django.db.models import Count, Exists, Max, OuterRef, Sum
from django.urls import reverse

from charges.supply.models.points import SupplyPoint
from portal.accounts.models import User, Wholesaler
from portal.accounts.scoping import ScopedQuerySet, WholesalerQuerySet
from portal.core.money import format_pence
from portal.core.wording import count_of

# What the ledger calls the primary charges.
SOURCE = "supply"


class Tranche(models.Model):
    """A fixed range of a wholesaler's supply points in one month. Whatever charges any of them first locks this row."""

    wholesaler = models.ForeignKey(Wholesaler, models.PROTECT, related_name="+", db_index=False)
    month = models.DateField()
    first_id = models.BigIntegerField()
    last_id = models.BigIntegerField()
    postings = models.PositiveIntegerField(default=0, help_text="How many times it has added to the ledger.")
    line_count = models.PositiveIntegerField(default=0)
    net_pence = models.BigIntegerField(default=0)

    objects = WholesalerQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(name="tranche_once", fields=["wholesaler", "month", "first_id"])]

    def __str__(self) -> str:
        return f"{self.month:%B %Y}, supply points {self.first_id} to {self.last_id}"


class BatchEvidence(models.Model):
    """The meters, reads and adjustments that a batch was priced on. The register's own may be corrected later."""

    batch = models.OneToOneField(
        "billing.ChargeBatch", models.DO_NOTHING, primary_key=True, related_name="+", db_constraint=False
    )
    usage = models.BinaryField(help_text="Each SPID and the basis of its stretches, compressed.")
    adjustments = models.JSONField(help_text="By SPID.")

    class Meta:
        verbose_name_plural = "batch evidence"

    def __str__(self) -> str:
        return f"Evidence for batch {self.pk}"


class Progress(NamedTuple):
    chunks: int
    chunks_done: int
    supply_points: int
    lines: int
    net_pence: int
    held: int

    def __str__(self) -> str:
        checked = f"{count_of(self.supply_points, 'supply point')} worked out."
        posted = f"{count_of(self.lines, 'line')} posted, worth {format_pence(self.net_pence)} before VAT."
        held = f" {self.held:,} could not be charged." if self.held else ""
        return f"{checked} {posted if self.lines else 'There was nothing new to charge.'}{held}"

    @property
    def is_finished(self) -> bool:
        return self.chunks_done == self.chunks


class RunQuerySet(WholesalerQuerySet["Run"]):
    def unfinished(self) -> Self:
        return self.filter(Exists(Chunk.objects.filter(run=OuterRef("pk"), done_at=None)))

    def with_progress(self) -> Self:
        return self.annotate(
            chunk_count=Count("chunks"),
            chunks_done=Count("chunks__done_at"),
            last_done_at=Max("chunks__done_at"),
            supply_point_count=Sum("chunks__supply_points", default=0),
            line_count=Sum("chunks__lines", default=0),
            net_pence=Sum("chunks__net_pence", default=0),
            held_count=Sum("chunks__held", default=0),
        )


class Run(models.Model):
    """One working-out of a month. It posts only what differs from the month's earlier runs."""

    wholesaler = models.ForeignKey(Wholesaler, models.PROTECT, related_name="+")
    month = models.DateField()
    started_at = models.DateTimeField("started")
    started_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")

    objects = RunQuerySet.as_manager()

    def __str__(self) -> str:
        return f"Run {self.pk}, for {self.month:%B %Y}"

    def get_absolute_url(self) -> str:
        return reverse("supply:run", args=[self.pk])

    def progress(self) -> Progress:
        figures = ("chunk_count", "chunks_done", "supply_point_count", "line_count", "net_pence", "held_count")
        return Progress(*Run.objects.with_progress().values_list(*figures).get(pk=self.pk))


class Chunk(models.Model):
    """A run's work on one tranche. It is marked done in the transaction that posts its lines."""

    run = models.ForeignKey(Run, models.PROTECT, related_name="chunks", db_index=False)
    tranche = models.ForeignKey(Tranche, models.PROTECT, related_name="chunks")
    done_at = models.DateTimeField(null=True, blank=True)
    supply_points = models.PositiveIntegerField(default=0)
    lines = models.PositiveIntegerField(default=0)
    net_pence = models.BigIntegerField(default=0)
    held = models.PositiveIntegerField(default=0)

    class Meta:
        constraints = [models.UniqueConstraint(name="chunk_once", fields=["run", "tranche"])]

    def __str__(self) -> str:
        return f"Chunk {self.pk}"


class HoldQuerySet(ScopedQuerySet["Hold"]):
    wholesaler_path = "tranche__wholesaler"


class Hold(models.Model):
    """A supply point whose month could not be worked out. Whatever it was charged before stands meanwhile."""

    tranche = models.ForeignKey(Tranche, models.PROTECT, related_name="holds", db_index=False)
    supply_point = models.ForeignKey(SupplyPoint, models.PROTECT, related_name="holds")
    reason = models.TextField()
    is_error = models.BooleanField(db_default=False, help_text="The cause was unexpected, and is in the log.")

    objects = HoldQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(name="held_once", fields=["tranche", "supply_point"])]

    def __str__(self) -> str:
        return f"{self.supply_point}: {self.reason}"
