"""What the bank says. A transaction is one movement of money, however many statements show it."""

from typing import Self

from django.db import models
from django.db.models import Q
from django.urls import reverse

from charges.billing.models import Payment
from portal.accounts.models import User, Wholesaler
from portal.accounts.scoping import WholesalerQuerySet
from portal.core.money import format_pence
from portal.core.wording import long_date

CURRENCY = "GBP"


class StatementFormat(models.TextChoices):
    TABLE = "table", "CSV or Excel"
    CAMT = "camt.053", "camt.053"
    BAI2 = "bai2", "BAI2"
    MT940 = "mt940", "MT940"


class SetAsideReason(models.TextChoices):
    CHARGE = "charge", "Bank charges"
    INTEREST = "interest", "Bank interest"
    OTHER = "other", "Not a retailer's"
    REPEAT = "repeat", "A repeat of another row"


class TransactionState(models.TextChoices):
    WAITING = "waiting", "Waiting"
    SET_ASIDE = "set_aside", "Set aside"
    RECEIPT = "receipt", "Receipt"
    RETURN = "return", "Returned receipt"
    REFUND = "refund", "Refund"


class Statement(models.Model):
    wholesaler = models.ForeignKey(Wholesaler, models.PROTECT, related_name="+", db_index=False)
    digest = models.CharField(max_length=64, help_text="Of its days, balances and rows, so that it is kept once.")
    file_name = models.CharField("file", max_length=200, blank=True)
    format = models.CharField(max_length=10, choices=StatementFormat)
    account = models.CharField(max_length=100, blank=True, help_text="As the bank wrote it.")
    currency = models.CharField(max_length=3, default=CURRENCY)
    first_day = models.DateField()
    last_day = models.DateField()
    opening_pence = models.BigIntegerField(null=True)
    closing_pence = models.BigIntegerField(null=True)
    imported_at = models.DateTimeField()
    imported_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", db_index=False)

    objects = WholesalerQuerySet.as_manager()

    class Meta:
        ordering = ["-last_day", "-id"]
        constraints = [
            models.UniqueConstraint(name="statement_is_kept_once", fields=["wholesaler", "digest"]),
            models.CheckConstraint(
                name="statement_has_both_balances_or_neither",
                condition=Q(opening_pence=None) ^ Q(closing_pence__isnull=False),
            ),
        ]

    def __str__(self) -> str:
        return f"Statement for {self.period}"

    def get_absolute_url(self) -> str:
        return reverse("bank:statement", args=[self.pk])

    @property
    def period(self) -> str:
        return " to ".join(map(long_date, sorted({self.first_day, self.last_day})))


class Described(models.Model):
    """What a bank says of a movement of money."""

    day = models.DateField("date")
    reference = models.CharField(max_length=500, blank=True)
    payer = models.CharField(max_length=200, blank=True, help_text="For money out, who was paid.")

    class Meta:
        abstract = True

    @property
    def words(self) -> str:
        return f"{self.payer} {self.reference}".strip()


class TransactionQuerySet(WholesalerQuerySet["Transaction"]):
    def waiting(self) -> Self:
        return self.filter(payment=None, set_aside="")

    def counted(self) -> Self:
        """Without those that finance has found to be a second copy."""
        return self.exclude(set_aside=SetAsideReason.REPEAT)


class Transaction(Described):
    """Money in or, when negative, out. It has its payment in Sluice, or is set aside, or waits."""

    wholesaler = models.ForeignKey(Wholesaler, models.PROTECT, related_name="+", db_index=False)
    amount_pence = models.BigIntegerField("amount")
    type = models.CharField(max_length=100, blank=True, help_text="The bank's own word or code for it.")
    payment = models.OneToOneField(Payment, models.PROTECT, null=True, related_name="bank_transaction")
    made_payment = models.BooleanField(default=False, help_text="Its payment was recorded from it, and not found.")
    set_aside = models.CharField(max_length=10, choices=SetAsideReason, blank=True)
    by_hand = models.BooleanField(default=False, help_text="Finance has ruled on it, so no rule changes it.")

    objects = TransactionQuerySet.as_manager()

    class Meta:
        ordering = ["day", "id"]
        indexes = [models.Index(fields=["wholesaler", "day"])]
        constraints = [
            models.CheckConstraint(name="transaction_is_not_nothing", condition=~Q(amount_pence=0)),
            models.CheckConstraint(name="set_aside_has_no_payment", condition=Q(payment=None) | Q(set_aside="")),
        ]

    def __str__(self) -> str:
        direction = "in" if self.amount_pence > 0 else "out"
        return f"{format_pence(abs(self.amount_pence))} {direction} on {long_date(self.day)}"

    def get_absolute_url(self) -> str:
        return reverse("bank:transaction", args=[self.pk])

    @property
    def state(self) -> TransactionState:
        if self.payment is None:
            return TransactionState.SET_ASIDE if self.set_aside else TransactionState.WAITING
        if self.amount_pence > 0:
            return TransactionState.RECEIPT
        return TransactionState.RETURN if self.payment.reverses_id else TransactionState.REFUND

    @property
    def state_label(self) -> str:
        return self.get_set_aside_display() or self.state.label

    @property
    def tone(self) -> str:
        return {"waiting": "amber", "set_aside": "grey", "receipt": "green"}.get(self.state, "blue")


class StatementLine(Described):
    """A transaction as one statement shows it. Another may have other words for it, or an id or a balance."""

    statement = models.ForeignKey(Statement, models.PROTECT, related_name="lines")
    transaction = models.ForeignKey(Transaction, models.PROTECT, related_name="lines")
    bank_id = models.CharField(max_length=100, blank=True, db_index=True)
    balance_pence = models.BigIntegerField("balance", null=True)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(name="line_is_on_statement_once", fields=["statement", "transaction"])]

    def __str__(self) -> str:
        return self.words
