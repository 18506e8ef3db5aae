"""The tariff admin: Django's list of years, and under each year the pages that change, check and publish it."""

from charges.tariffs.admin.years import TariffYearAdmin

__all__ = ["TariffYearAdmin"]
