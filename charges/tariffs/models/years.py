from typing import Self

from django.db import models
from django.db.models import F, Q

from charges.engine import TariffDocument
from portal.accounts.models import User, Wholesaler
from portal.accounts.models.audit import SUMMARY
from portal.accounts.scoping import ScopedQuerySet


class YearStatus(models.TextChoices):
    DRAFT = "draft", "Draft"
    AWAITING_APPROVAL = "awaiting_approval", "Awaiting approval"
    PUBLISHED = "published", "Published"
    DISCARDED = "discarded", "Discarded"


class YearKind(models.TextChoices):
    WHOLESALE = "wholesale", "Wholesale charges"
    NEW_APPOINTEE = "new-appointee", "Charges to new appointees"
    RETAIL = "retail", "Retail scheme"


class TariffYearQuerySet(ScopedQuerySet["TariffYear"]):
    wholesaler_path = "wholesaler"

    def for_retailer(self, retailer_id: int) -> Self:
        return self.published()

    def published(self) -> Self:
        return self.filter(status=YearStatus.PUBLISHED)

    def unpublished(self) -> Self:
        return self.filter(status__in=[YearStatus.DRAFT, YearStatus.AWAITING_APPROVAL])

    def latest_versions(self) -> Self:
        """The published years that no correction has followed."""
        later = TariffYear.objects.published().filter(
            code=models.OuterRef("code"), year=models.OuterRef("year"), version__gt=models.OuterRef("version")
        )
        return self.published().filter(~models.Exists(later))


class TariffYear(models.Model):
    """One version of one year of a tariff. Once it is published, the database refuses any change to it or its rows."""

    wholesaler = models.ForeignKey(Wholesaler, models.PROTECT, related_name="tariff_years")
    code = models.SlugField(help_text="The same in every year of a tariff.")
    year = models.CharField(max_length=7, help_text="Such as 2030-31.")
    version = models.PositiveSmallIntegerField(default=1)
    title = models.CharField(max_length=250)
    kind = models.CharField(max_length=20, choices=YearKind, default=YearKind.WHOLESALE)
    starts = models.DateField()
    ends = models.DateField()
    effective_from = models.DateField(help_text="The first day that this version prices.")
    illustrative = models.BooleanField(default=False, help_text="A copy for a demonstration, not published prices.")
    based_on = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="copies")
    correction_reason = models.TextField(blank=True)
    carried_from = models.PositiveSmallIntegerField(
        null=True, blank=True, help_text="The version whose correction this one carries into a later period."
    )

    status = models.CharField(max_length=20, choices=YearStatus, default=YearStatus.DRAFT)
    digest = models.CharField(max_length=64, blank=True, help_text="Of the whole content.")
    file_digest = models.CharField(max_length=64, blank=True, help_text="Of the file that it was loaded from.")
    created_at = models.DateTimeField()
    created_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    submitted_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    published_at = models.DateTimeField(null=True, blank=True)
    published_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")

    # On a copy of a draft correction, in place of its rows: what it would come to in one period.
    proposed: TariffDocument | None = None

    objects = TariffYearQuerySet.as_manager()

    class Meta:
        ordering = ["-starts", "code", "-version"]
        constraints = [
            models.UniqueConstraint(
                name="tariff_version_once", fields=["code", "year", "version"], condition=~Q(status="discarded")
            ),
            models.CheckConstraint(
                name="tariff_takes_effect_in_its_year",
                condition=Q(effective_from__gte=F("starts"), effective_from__lte=F("ends")),
            ),
        ]

    def __str__(self) -> str:
        remarks = self.label.removeprefix(f"{self.year_label}, ") if self.year_label in self.title else self.label
        return self.title if remarks == self.year_label and remarks in self.title else f"{self.title} ({remarks})"

    @property
    def key(self) -> str:
        """How the pricing interface names this year: `code/year`."""
        return f"{self.code}/{self.year}"

    @property
    def year_label(self) -> str:
        return self.year.replace("-", "/")

    @property
    def label(self) -> str:
        """The short name for pages and documents, such as “2030/31, version 2, illustrative”."""
        version = f", version {self.version}" if self.is_correction else ""
        return f"{self.year_label}{version}{', illustrative' if self.illustrative else ''}"

    @property
    def is_draft(self) -> bool:
        return self.status == YearStatus.DRAFT

    @property
    def is_awaiting_approval(self) -> bool:
        return self.status == YearStatus.AWAITING_APPROVAL

    @property
    def is_published(self) -> bool:
        return self.status == YearStatus.PUBLISHED

    @property
    def is_correction(self) -> bool:
        return self.version > 1

    @property
    def correction_key(self) -> tuple[str, int]:
        """The same for a correction and the versions that carry it on, which stand or fall together."""
        return self.key, self.carried_from or self.version


class TariffChangeManager(models.Manager["TariffChange"]):
    def get_queryset(self) -> models.QuerySet["TariffChange"]:
        return super().get_queryset().annotate(**SUMMARY, differences=F("detail__differences"))


class TariffChange(models.Model):
    """One thing that somebody did to a year.

    Triggers refuse any change to it, so its `summary` and `differences` are read from its `TariffChangeDetail`.
    """

    tariff_year = models.ForeignKey(TariffYear, models.PROTECT, related_name="changes")
    at = models.DateTimeField()
    actor = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    action = models.CharField(max_length=30, default="edited")

    summary: str

    objects = TariffChangeManager()

    class Meta:
        ordering = ["-id"]
        base_manager_name = "objects"

    def __str__(self) -> str:
        return self.summary


class TariffChangeDetail(models.Model):
    """A change's words, which deleting this row erases. Each of its `differences` is a `Difference`, as a list."""

    change = models.OneToOneField(TariffChange, models.PROTECT, primary_key=True, related_name="detail")
    summary = models.TextField()
    differences = models.JSONField(default=list, blank=True)

    def __str__(self) -> str:
        return self.summary


class DraftSnapshot(models.Model):
    """A draft as it stood before one edit, kept while the edit can be undone."""

    change = models.OneToOneField(TariffChange, models.PROTECT, primary_key=True, related_name="snapshot")
    document = models.JSONField()
    effective_from = models.DateField(null=True, blank=True, help_text="If the edit set a correction's date or reason.")
    correction_reason = models.TextField(blank=True)
    is_undone = models.BooleanField(default=False)

    def __str__(self) -> str:
        return f"Before: {self.change}"
