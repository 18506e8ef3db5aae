from typing import Self

from django.db import models

from portal.accounts.scoping import ScopedQuerySet


class Party(models.Model):
    code = models.SlugField(max_length=30, unique=True, help_text="A short name for files and commands.")
    name = models.CharField(max_length=200)
    address = models.CharField(max_length=500)
    postcode = models.CharField(max_length=10)
    vat_number = models.CharField("VAT number", max_length=20, blank=True)
    email = models.EmailField(help_text="Where invoices and notices are sent, or come from.")

    class Meta:
        abstract = True
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class WholesalersQuerySet(ScopedQuerySet["Wholesaler"]):
    wholesaler_path = "pk"

    def for_retailer(self, retailer_id: int) -> Self:
        return self.all()


class Wholesaler(Party):
    objects = WholesalersQuerySet.as_manager()


class RetailersQuerySet(ScopedQuerySet["Retailer"]):
    retailer_path = "pk"

    def for_wholesaler(self, wholesaler_id: int) -> Self:
        # Any licensed retailer may take on a supply point in any wholesaler's area.
        return self.all()


class Retailer(Party):
    is_appointee = models.BooleanField(
        "new appointee",
        default=False,
        db_default=False,
        help_text="A water company that buys a bulk supply. It has an account, people and invoices as a retailer does.",
    )

    objects = RetailersQuerySet.as_manager()
