from charges.supply.models.changes import UnapprovedChange
from charges.supply.models.meter_periods import MeterPeriod, MeterPeriodRow
from charges.supply.models.meters import (
    Meter,
    Read,
    ReadMethod,
    ReadStatus,
    ReadType,
    Usage,
    UsageRow,
    VolumeAdjustment,
)
from charges.supply.models.names import FormerName
from charges.supply.models.points import FOREVER, Connection, Period, Premises, SupplyPoint
from charges.supply.models.reviews import BandFinding, ReviewHold, SettlementFigure
from charges.supply.models.runs import SOURCE, BatchEvidence, Chunk, Hold, Run, Tranche

__all__ = [
    "FOREVER",
    "SOURCE",
    "BandFinding",
    "BatchEvidence",
    "Chunk",
    "Connection",
    "FormerName",
    "Hold",
    "Meter",
    "MeterPeriod",
    "MeterPeriodRow",
    "Period",
    "Premises",
    "Read",
    "ReadMethod",
    "ReadStatus",
    "ReadType",
    "ReviewHold",
    "Run",
    "SettlementFigure",
    "SupplyPoint",
    "Tranche",
    "UnapprovedChange",
    "Usage",
    "UsageRow",
    "VolumeAdjustment",
]
