from charges.billing.models.accounts import Account, BaseRate, Reminder, Terms
from charges.billing.models.concessions import Concession, Discrepancy
from charges.billing.models.corrections import CreditKind, CreditRequest, Dispute
from charges.billing.models.failures import IssueFailure, Step, StepFailure
from charges.billing.models.holds import DraftHold
from charges.billing.models.invoices import DocumentType, Invoice, InvoiceLine, InvoicePdf, NumberSeries, VatTotal
from charges.billing.models.ledger import BATCH_NET, Charge, ChargeBatch, Explanation, Kind, VatTreatment
from charges.billing.models.manual_charges import ManualCharge
from charges.billing.models.payments import Allocation, Payment
from charges.billing.models.recurring import RecurringItem

__all__ = [
    "BATCH_NET",
    "Account",
    "Allocation",
    "BaseRate",
    "Charge",
    "ChargeBatch",
    "Concession",
    "CreditKind",
    "CreditRequest",
    "Discrepancy",
    "Dispute",
    "DocumentType",
    "DraftHold",
    "Explanation",
    "Invoice",
    "InvoiceLine",
    "InvoicePdf",
    "IssueFailure",
    "Kind",
    "ManualCharge",
    "NumberSeries",
    "Payment",
    "RecurringItem",
    "Reminder",
    "Step",
    "StepFailure",
    "Terms",
    "VatTotal",
    "VatTreatment",
]
