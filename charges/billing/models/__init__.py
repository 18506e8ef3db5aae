from charges.billing.models.accounts import Account, BaseRate, MarginChange, Reminder, Terms, TimeOfSupply
from charges.billing.models.concessions import Concession, Discrepancy, UnfinishedUpgrade
from charges.billing.models.corrections import CreditKind, CreditRequest, Dispute
from charges.billing.models.failures import IssueFailure, Step, StepFailure
from charges.billing.models.holds import DraftHold
from charges.billing.models.invoices import DocumentType, Invoice, InvoiceLine, InvoicePdf, NumberSeries, VatTotal
from charges.billing.models.ledger import BATCH_NET, Charge, ChargeBatch, Explanation, Kind, VatTreatment
from charges.billing.models.manual_charges import ManualCharge
from charges.billing.models.payments import Allocation, Payment
from charges.billing.models.periods import AccountCodeChange, Accrual, ClosedMonth, ClosedReport, StandardVatRate
from charges.billing.models.recurring import RecurringItem
from charges.billing.models.write_offs import WriteOff

__all__ = [
    "BATCH_NET",
    "Account",
    "AccountCodeChange",
    "Accrual",
    "Allocation",
    "BaseRate",
    "Charge",
    "ChargeBatch",
    "ClosedMonth",
    "ClosedReport",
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
    "MarginChange",
    "NumberSeries",
    "Payment",
    "RecurringItem",
    "Reminder",
    "StandardVatRate",
    "Step",
    "StepFailure",
    "Terms",
    "TimeOfSupply",
    "UnfinishedUpgrade",
    "VatTotal",
    "VatTreatment",
    "WriteOff",
]
