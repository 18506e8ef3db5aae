"""The rows of a schedule that a work order can be charged at."""

from charges.engine import Rate, ServiceKind, Tariff


def work_rates(tariff: Tariff) -> list[Rate]:
    """Leaves out the groups that price only the supply itself, which the monthly run bills."""
    of_supply = _groups_used(tariff, by_work=False) - _groups_used(tariff, by_work=True) - {""}
    return [rate for rate in tariff.rates.values() if not rate.parameter and rate.group not in of_supply]


def _groups_used(tariff: Tariff, *, by_work: bool) -> set[str]:
    codes = [code for code, service in tariff.services.items() if (service.kind is ServiceKind.WORK) is by_work]
    return {rate.group for code in codes for rate in tariff.rates_of(code)}
