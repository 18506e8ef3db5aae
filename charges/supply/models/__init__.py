from charges.supply.models.meters import Meter, Read, ReadStatus, Usage, VolumeAdjustment
from charges.supply.models.points import FOREVER, Connection, Period, Premises, SupplyPoint
from charges.supply.models.reviews import BandFinding, SettlementFigure
from charges.supply.models.runs import Chunk, Hold, Run, Tranche

__all__ = [
    "FOREVER",
    "BandFinding",
    "Chunk",
    "Connection",
    "Hold",
    "Meter",
    "Period",
    "Premises",
    "Read",
    "ReadStatus",
    "Run",
    "SettlementFigure",
    "SupplyPoint",
    "Tranche",
    "Usage",
    "VolumeAdjustment",
]
