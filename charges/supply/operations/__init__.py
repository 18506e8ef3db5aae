from charges.supply.operations.effects import change_tariff, disconnect, grant_allowance, install_meter, reconnect
from charges.supply.operations.meters import NewMeter, correct_meter, exchange_meter, fit_meter, remove_meter
from charges.supply.operations.points import change_premises, change_supply_point, register_supply_point
from charges.supply.operations.reads import NewRead, accept_read, record_read, record_reads, reject_read

__all__ = [
    "NewMeter",
    "NewRead",
    "accept_read",
    "change_premises",
    "change_supply_point",
    "change_tariff",
    "correct_meter",
    "disconnect",
    "exchange_meter",
    "fit_meter",
    "grant_allowance",
    "install_meter",
    "reconnect",
    "record_read",
    "record_reads",
    "register_supply_point",
    "reject_read",
    "remove_meter",
]
