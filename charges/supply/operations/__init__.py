from charges.supply.operations.amending import redate_meter, take_back_read, withdraw_meter
from charges.supply.operations.bands import review_bands, start_band_review
from charges.supply.operations.effects import (
    change_tariff,
    disconnect,
    end_service,
    grant_allowance,
    install_meter,
    reconnect,
    start_metering,
)
from charges.supply.operations.meter_terms import change_meter_terms
from charges.supply.operations.meters import NewMeter, correct_meter, exchange_meter, fit_meter, remove_meter
from charges.supply.operations.points import change_premises, change_supply_point, register_supply_point
from charges.supply.operations.read_book import NewRead
from charges.supply.operations.reads import accept_read, record_read, record_reads, reject_read
from charges.supply.operations.recharging import recharge
from charges.supply.operations.runs import (
    charge_chunk,
    charge_month,
    recharge_waiting,
    resume_run,
    start_run,
    start_scheduled_runs,
)

__all__ = [
    "NewMeter",
    "NewRead",
    "accept_read",
    "change_meter_terms",
    "change_premises",
    "change_supply_point",
    "change_tariff",
    "charge_chunk",
    "charge_month",
    "correct_meter",
    "disconnect",
    "end_service",
    "exchange_meter",
    "fit_meter",
    "grant_allowance",
    "install_meter",
    "recharge",
    "recharge_waiting",
    "reconnect",
    "record_read",
    "record_reads",
    "redate_meter",
    "register_supply_point",
    "reject_read",
    "remove_meter",
    "resume_run",
    "review_bands",
    "start_band_review",
    "start_metering",
    "start_run",
    "start_scheduled_runs",
    "take_back_read",
    "withdraw_meter",
]
