"""The rows of a tariff year. Each mirrors a part of the engine's `TariffDocument`, which validates it.

What is searched or listed has a column, named as in the document. The rest of the part, which is nested, is `details`.
"""

from typing import Self, TypeVar

from django.db import models
from django.db.models import Q

from charges.tariffs.models.years import TariffYear, YearStatus
from portal.accounts.scoping import ScopedQuerySet
from portal.core.decimals import ExactField

PartT = TypeVar("PartT", bound=models.Model)


class PartQuerySet(ScopedQuerySet[PartT]):
    wholesaler_path = "tariff_year__wholesaler"

    def for_retailer(self, retailer_id: int) -> Self:
        return self.filter(tariff_year__status=YearStatus.PUBLISHED)


class TariffTerms(models.Model):
    """The year's hours, notice and service levels, its own facts, its bands and its notes."""

    tariff_year = models.OneToOneField(TariffYear, models.CASCADE, related_name="terms")
    details = models.JSONField(default=dict, blank=True)

    class Meta:
        verbose_name_plural = "tariff terms"

    def __str__(self) -> str:
        return f"Terms of {self.tariff_year}"


class Part(models.Model):
    tariff_year = models.ForeignKey(TariffYear, models.CASCADE, related_name="%(class)ss")
    position = models.PositiveIntegerField()
    details = models.JSONField(default=dict, blank=True)

    class Meta:
        abstract = True
        ordering = ["position"]


class Rate(Part):
    ref = models.CharField("reference", max_length=60)
    description = models.CharField(max_length=250)
    amount = ExactField(null=True, blank=True)
    status = models.CharField(max_length=20)
    unit = models.CharField(max_length=100, blank=True)
    vat = models.CharField("VAT treatment", max_length=20)
    clause = models.CharField(max_length=100, blank=True)
    group = models.CharField(max_length=100, blank=True)
    recurrence = models.CharField(max_length=20)
    deposit = models.BooleanField(default=False)
    parameter = models.BooleanField(default=False)
    note = models.TextField(blank=True)

    objects = PartQuerySet.as_manager()

    def __str__(self) -> str:
        return f"{self.ref} {self.description}"


class Service(Part):
    code = models.CharField(max_length=60)
    name = models.CharField(max_length=250)
    kind = models.CharField(max_length=20)
    process = models.CharField(max_length=100, blank=True)
    description = models.TextField(blank=True)
    clause = models.CharField(max_length=100, blank=True)
    wholesaler_only = models.BooleanField(default=False)

    objects = PartQuerySet.as_manager()

    def __str__(self) -> str:
        return self.name


class RuleGroup(Part):
    name = models.CharField(max_length=60)
    description = models.TextField(blank=True)

    def __str__(self) -> str:
        return self.name


class Rule(Part):
    service = models.ForeignKey(Service, models.CASCADE, null=True, blank=True, related_name="rules")
    rule_group = models.ForeignKey(RuleGroup, models.CASCADE, null=True, blank=True, related_name="rules")
    action = models.CharField(max_length=20)
    target = models.CharField(max_length=100, blank=True)
    when = models.JSONField(default=list, blank=True)
    unless = models.JSONField(default=list, blank=True)
    quantity = models.TextField(blank=True)
    reason = models.TextField(blank=True)
    clause = models.CharField(max_length=100, blank=True)

    class Meta(Part.Meta):
        constraints = [
            models.CheckConstraint(name="rule_has_one_owner", condition=Q(service=None) ^ Q(rule_group=None)),
        ]

    def __str__(self) -> str:
        return f"{self.action} {self.target}".strip()


class Table(Part):
    name = models.CharField(max_length=60)
    description = models.TextField(blank=True)
    clause = models.CharField(max_length=100, blank=True)

    def __str__(self) -> str:
        return self.name


class Example(Part):
    name = models.CharField(max_length=250)
    service = models.CharField(max_length=60)
    facts = models.JSONField(default=dict, blank=True)
    status = models.CharField(max_length=20)
    net = ExactField(null=True, blank=True)
    clause = models.CharField(max_length=100, blank=True)

    def __str__(self) -> str:
        return self.name
