from charges.supply.models.meters import Meter, Read, ReadStatus, Usage, VolumeAdjustment
from charges.supply.models.points import FOREVER, Connection, Period, Premises, SupplyPoint

__all__ = [
    "FOREVER",
    "Connection",
    "Meter",
    "Period",
    "Premises",
    "Read",
    "ReadStatus",
    "SupplyPoint",
    "Usage",
    "VolumeAdjustment",
]
