"""A wholesaler's terms, and its account with each retailer."""

from decimal import Decimal

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse

from portal.accounts.models import Retailer, User, Wholesaler
from portal.accounts.scoping import ScopedQuerySet, SharedQuerySet, WholesalerQuerySet

UP_TO_A_YEAR = [MaxValueValidator(365)]


class TimeOfSupply(models.TextChoices):
    ISSUE = "issue", "The date of issue"
    MONTH_END = "month-end", "The end of the month billed"


class Terms(models.Model):
    wholesaler = models.OneToOneField(Wholesaler, models.PROTECT, primary_key=True, related_name="+")
    bank_account_name = models.CharField(max_length=140, blank=True)
    sort_code = models.CharField(max_length=8, blank=True)
    account_number = models.CharField(max_length=8, blank=True)
    invoice_day = models.PositiveSmallIntegerField(
        "day of the month to issue invoices",
        null=True,
        blank=True,
        default=7,
        validators=[MinValueValidator(1), MaxValueValidator(28)],
        help_text="Last month's invoices go out by themselves on this day. Leave it empty to approve each month.",
    )
    days_after_month = models.PositiveSmallIntegerField(
        "days to pay after the month's end", default=30, validators=UP_TO_A_YEAR
    )
    days_after_receipt = models.PositiveSmallIntegerField(
        "days to pay after receipt", default=15, validators=UP_TO_A_YEAR, help_text="The later of the two applies."
    )
    time_of_supply = models.CharField(
        "time of supply, for VAT",
        max_length=10,
        choices=TimeOfSupply,
        default=TimeOfSupply.ISSUE,
        blank=True,
        help_text="The month's end needs a direction from HMRC. Have a VAT adviser confirm your choice.",
    )
    reminder_days = models.PositiveSmallIntegerField(
        "days between reminders",
        null=True,
        blank=True,
        default=7,
        validators=[MinValueValidator(1), *UP_TO_A_YEAR],
        help_text="Leave it empty to send reminders only by hand.",
    )
    interest_margin = models.DecimalField(
        "interest, in percent over base rate",
        max_digits=5,
        decimal_places=2,
        null=True,
        blank=True,
        validators=[MinValueValidator(0), MaxValueValidator(Decimal("999.99"))],
        help_text="Leave it empty to follow the tariff.",
    )
    credit_support_days = models.PositiveSmallIntegerField(
        "days' charges to hold as credit support", default=50, validators=UP_TO_A_YEAR
    )
    debtors_code = models.CharField("trade debtors", max_length=30, default="1100")
    bank_code = models.CharField("bank", max_length=30, default="1200")
    vat_code = models.CharField("VAT on sales", max_length=30, default="2200")
    deposits_code = models.CharField("deposits held", max_length=30, default="2300")
    suspense_code = models.CharField("unmatched receipts", max_length=30, default="2900")
    primary_code = models.CharField("primary revenue", max_length=30, default="4000")
    non_primary_code = models.CharField("non-primary revenue", max_length=30, default="4100")
    interest_code = models.CharField("interest received", max_length=30, default="4900")
    accrued_code = models.CharField("accrued income", max_length=30, default="1150", blank=True)
    bad_debts_code = models.CharField("bad debts", max_length=30, default="8100", blank=True)

    objects = WholesalerQuerySet.as_manager()

    class Meta:
        verbose_name_plural = "terms"

    def __str__(self) -> str:
        return f"Terms of {self.wholesaler}"

    @classmethod
    def of(cls, wholesaler: Wholesaler) -> "Terms":
        """The saved terms, or the defaults."""
        return cls.objects.filter(wholesaler=wholesaler).first() or cls(wholesaler=wholesaler)


class Account(models.Model):
    """What a retailer owes a wholesaler. Whatever changes that takes this row's lock first."""

    wholesaler = models.ForeignKey(Wholesaler, models.PROTECT, related_name="+")
    retailer = models.ForeignKey(Retailer, models.PROTECT, related_name="+")
    credit_support_pence = models.PositiveBigIntegerField("credit support", default=0)
    credit_support_note = models.CharField("form of credit support", max_length=200, blank=True)
    reminder_held_on = models.DateField(null=True, help_text="When the reminder that is due first had to wait.")

    objects = SharedQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(name="one_account_a_pair", fields=["wholesaler", "retailer"])]

    def __str__(self) -> str:
        return f"{self.retailer} with {self.wholesaler}"

    def get_absolute_url(self) -> str:
        return reverse("billing:account", args=[self.pk])


class BaseRate(models.Model):
    wholesaler = models.ForeignKey(Wholesaler, models.PROTECT, related_name="+")
    starts_on = models.DateField("from")
    percent = models.DecimalField("base rate, in percent", max_digits=5, decimal_places=2)

    objects = WholesalerQuerySet.as_manager()

    class Meta:
        ordering = ["-starts_on"]
        constraints = [models.UniqueConstraint(name="one_base_rate_a_day", fields=["wholesaler", "starts_on"])]

    def __str__(self) -> str:
        return f"{self.percent}% from {self.starts_on:%d/%m/%Y}"


class MarginChange(models.Model):
    """Finance's own margin as it was before a day. The terms hold the one that follows the last change."""

    wholesaler = models.ForeignKey(Wholesaler, models.PROTECT, related_name="+")
    starts_on = models.DateField("from")
    former_percent = models.DecimalField(
        max_digits=5, decimal_places=2, null=True, help_text="Empty if it followed the tariff."
    )

    objects = WholesalerQuerySet.as_manager()

    class Meta:
        ordering = ["starts_on"]
        constraints = [models.UniqueConstraint(name="one_margin_change_a_day", fields=["wholesaler", "starts_on"])]

    def __str__(self) -> str:
        return f"Change of margin from {self.starts_on:%d/%m/%Y}"


class ReminderQuerySet(ScopedQuerySet["Reminder"]):
    wholesaler_path = "account__wholesaler"
    retailer_path = "account__retailer"


class Reminder(models.Model):
    account = models.ForeignKey(Account, models.PROTECT, related_name="reminders")
    sent_on = models.DateField()
    sent_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    overdue_pence = models.BigIntegerField()

    objects = ReminderQuerySet.as_manager()

    class Meta:
        ordering = ["-sent_on"]
        constraints = [models.UniqueConstraint(name="one_reminder_a_day", fields=["account", "sent_on"])]

    def __str__(self) -> str:
        return f"Reminder of {self.sent_on:%d/%m/%Y}"
