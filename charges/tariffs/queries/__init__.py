from charges.tariffs.queries.years import NoTariffError, Span, tariff_in_force, tariff_named, tariffs_between

__all__ = ["NoTariffError", "Span", "tariff_in_force", "tariff_named", "tariffs_between"]
