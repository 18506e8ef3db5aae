from charges.supply.importers.reads import Reads
from charges.supply.importers.settlement import SettlementFigures
from charges.supply.importers.supply_points import SupplyPoints

__all__ = ["Reads", "SettlementFigures", "SupplyPoints"]
