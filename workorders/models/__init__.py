from workorders.models.adjustments import Adjustment
from workorders.models.appointments import Appointment
from workorders.models.clocks import Deferral, DeferralReason, NonWorkingDay
from workorders.models.events import Attachment, Event, RejectionReason
from workorders.models.orders import Channel, Pricing, WorkOrder, WorkOrderQuerySet
from workorders.models.quotations import Quotation, QuotationLine
from workorders.models.reports import VisitReport
from workorders.models.technicians import Absence, Weekday, WorkingWeek
from workorders.models.visits import Fault, Visit

__all__ = [
    "Absence",
    "Adjustment",
    "Appointment",
    "Attachment",
    "Channel",
    "Deferral",
    "DeferralReason",
    "Event",
    "Fault",
    "NonWorkingDay",
    "Pricing",
    "Quotation",
    "QuotationLine",
    "RejectionReason",
    "Visit",
    "VisitReport",
    "Weekday",
    "WorkOrder",
    "WorkOrderQuerySet",
    "WorkingWeek",
]
