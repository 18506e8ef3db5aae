"""Issued documents. Triggers refuse any change to them."""

from typing import Self

from django.db import models
from django.db.models import F, Q
from django.urls import reverse

from charges.billing.models.ledger import Charge, Explanation, Kind, VatTreatment
from portal.accounts.models import Retailer, User, Wholesaler
from portal.accounts.scoping import ScopedQuerySet, SharedQuerySet, WholesalerQuerySet
from portal.core.decimals import ExactField


class DocumentType(models.TextChoices):
    INVOICE = "invoice", "Invoice"
    CREDIT_NOTE = "credit-note", "Credit note"


class NumberSeries(models.Model):
    """A counter. A wholesaler's newest series of each type is the one in use."""

    wholesaler = models.ForeignKey(Wholesaler, models.PROTECT, related_name="+")
    type = models.CharField(max_length=12, choices=DocumentType)
    prefix = models.CharField(max_length=40, blank=True)
    digits = models.PositiveSmallIntegerField(default=6)
    first_number = models.PositiveBigIntegerField(default=1)
    next_number = models.PositiveBigIntegerField(default=1)
    is_current = models.BooleanField(default=True)

    objects = WholesalerQuerySet.as_manager()

    class Meta:
        verbose_name_plural = "number series"
        constraints = [
            models.UniqueConstraint(
                name="one_current_series", fields=["wholesaler", "type"], condition=Q(is_current=True)
            )
        ]

    def __str__(self) -> str:
        return self.spell(self.next_number)

    def spell(self, sequence: int) -> str:
        return f"{self.prefix}{sequence:0{self.digits}}"


class InvoiceQuerySet(SharedQuerySet["Invoice"]):
    def invoices(self) -> Self:
        return self.filter(type=DocumentType.INVOICE)

    def credit_notes(self) -> Self:
        return self.filter(type=DocumentType.CREDIT_NOTE)

    def from_ledger(self) -> Self:
        """The documents that took batches: not a credit of lines, a void or a reissue."""
        return self.filter(credits=None, voids=None, original=None)

    def versions_of(self, invoice: "Invoice") -> Self:
        """The invoice that first carried these charges, and each reissue of it."""
        return self.filter(Q(pk=invoice.first_id) | Q(original=invoice.first_id))


class Invoice(models.Model):
    """An invoice or a credit note. A credit note's amounts are negative, so that any column can simply be added up."""

    wholesaler = models.ForeignKey(Wholesaler, models.PROTECT, related_name="invoices")
    retailer = models.ForeignKey(Retailer, models.PROTECT, related_name="invoices")
    type = models.CharField(max_length=12, choices=DocumentType)
    kind = models.CharField("charges", max_length=12, choices=Kind)
    series = models.ForeignKey(NumberSeries, models.PROTECT, related_name="invoices", db_index=False)
    sequence = models.PositiveBigIntegerField()
    number = models.CharField(max_length=60)
    month = models.DateField()
    tax_point = models.DateField("time of supply")
    accounted_on = models.DateField("accounting date")
    vat_reported_on = models.DateField(
        null=True, help_text="For a document older than accounting dates, the earlier month's day that has its VAT."
    )
    issued_on = models.DateField("issued")
    issued_at = models.DateTimeField()
    issued_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    due_on = models.DateField("due", null=True)
    seller = models.JSONField(help_text="The wholesaler's details and bank account on the day of issue.")
    buyer = models.JSONField(help_text="The retailer's details on the day of issue.")
    net_pence = models.BigIntegerField("net")
    vat_pence = models.BigIntegerField("VAT")
    gross_pence = models.BigIntegerField("total")
    credits = models.ForeignKey(
        "self", models.PROTECT, null=True, related_name="credit_notes", help_text="The invoice whose lines it credits."
    )
    voids = models.ForeignKey(
        "self", models.PROTECT, null=True, related_name="voided_by", help_text="The invoice that it takes back whole."
    )
    original = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        related_name="reissues",
        help_text="For a reissue, the invoice that first carried its charges, and that their batches still name.",
    )
    refers_to = models.JSONField(default=list, help_text="The numbers of the invoices that a credit note corrects.")
    reason = models.TextField(blank=True)
    is_specimen = models.BooleanField(default=False)

    objects = InvoiceQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(name="invoice_number_is_unique", fields=["wholesaler", "number"]),
            models.UniqueConstraint(name="invoice_sequence_is_unique", fields=["series", "sequence"]),
            models.UniqueConstraint(name="invoice_is_voided_once", fields=["voids"], condition=Q(voids__isnull=False)),
            models.CheckConstraint(name="invoice_adds_up", condition=Q(gross_pence=F("net_pence") + F("vat_pence"))),
            models.CheckConstraint(
                name="invoice_has_the_sign_of_its_type",
                condition=Q(type="invoice", gross_pence__gte=0) | Q(type="credit-note", gross_pence__lte=0),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.get_type_display()} {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("billing:invoice", args=[self.pk])

    @property
    def is_credit_note(self) -> bool:
        return self.type == DocumentType.CREDIT_NOTE

    @property
    def first(self) -> "Invoice":
        """The invoice that its charges' batches name: itself, unless it is a reissue."""
        return self.original or self

    @property
    def first_id(self) -> int:
        """The id of `first`, with no query."""
        return self.original_id or self.pk

    @property
    def current(self) -> "Invoice":
        """The invoice that now stands for its charges: itself, unless it has been voided."""
        return Invoice.objects.versions_of(self).filter(pk__gt=self.pk).order_by("id").last() or self

    @property
    def replaces(self) -> "Invoice | None":
        """For a reissue, the invoice that was voided to make way for it."""
        if not self.original_id:
            return None
        return Invoice.objects.versions_of(self).filter(pk__lt=self.pk).latest("id")

    @property
    def is_summarised(self) -> bool:
        """Whether each line adds up many charges."""
        return self.kind == Kind.PRIMARY and not self.credits_id

    @property
    def file_stem(self) -> str:
        return self.number.replace("/", "-")


class VatRated(models.Model):
    vat = models.CharField(max_length=15, choices=VatTreatment)
    vat_percent = ExactField()
    net_pence = models.BigIntegerField("net")

    class Meta:
        abstract = True

    @property
    def vat_label(self) -> str:
        return "Outside VAT" if self.vat == VatTreatment.OUTSIDE_SCOPE else f"{self.vat_percent.normalize():f}%"


class VatTotal(VatRated):
    """An invoice's VAT at one rate, worked out once on the summed net."""

    invoice = models.ForeignKey(Invoice, models.PROTECT, related_name="vat_totals")
    vat_pence = models.BigIntegerField("VAT")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.vat_label


class InvoiceLineQuerySet(ScopedQuerySet["InvoiceLine"]):
    wholesaler_path = "invoice__wholesaler"
    retailer_path = "invoice__retailer"


class InvoiceLine(VatRated):
    """One non-primary charge; all of a month's primary charges that share an explanation; or a credit of either."""

    invoice = models.ForeignKey(Invoice, models.PROTECT, related_name="lines", db_index=False)
    position = models.PositiveIntegerField()
    explanation = models.ForeignKey(Explanation, models.PROTECT, related_name="+", db_index=False)
    charge = models.OneToOneField(
        Charge, models.DO_NOTHING, null=True, related_name="invoice_line", db_constraint=False
    )
    credits = models.ForeignKey("self", models.PROTECT, null=True, related_name="credit_lines")
    original = models.ForeignKey(
        "self", models.PROTECT, null=True, related_name="copies", help_text="On a reissue, the line that it copies."
    )
    charge_count = models.PositiveIntegerField(default=1)
    reference = models.CharField(max_length=100, blank=True)
    their_reference = models.CharField("retailer's reference", max_length=200, blank=True)
    spid = models.CharField("SPID", max_length=13, blank=True)
    month = models.DateField()
    starts_on = models.DateField()
    ends_on = models.DateField()
    quantity = ExactField(help_text="For a yearly price, in years.")
    unit_price = ExactField()

    objects = InvoiceLineQuerySet.as_manager()

    class Meta:
        ordering = ["invoice_id", "position"]
        constraints = [models.UniqueConstraint(name="line_position_is_unique", fields=["invoice", "position"])]

    def __str__(self) -> str:
        return f"Line {self.position}"

    def get_absolute_url(self) -> str:
        return reverse("billing:line", args=[self.pk])

    @property
    def first(self) -> "InvoiceLine":
        """The line that charges and credits are tied to: itself, unless its invoice is a reissue."""
        return self.original or self

    @property
    def unit(self) -> str:
        """What the price is for. A credit of part of a line is a plain sum, and has none."""
        explanation = self.explanation
        return explanation.unit if explanation.unit != "each" and self.unit_price == explanation.unit_price else ""


class InvoicePdf(models.Model):
    """The copy that was sent. The row is written only once the file is whole."""

    invoice = models.OneToOneField(Invoice, models.PROTECT, primary_key=True, related_name="pdf")
    file = models.FileField(upload_to="invoices", max_length=200)

    def __str__(self) -> str:
        return str(self.file)
