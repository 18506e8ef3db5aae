"""Choices that are the wholesaler's to make, with their defaults."""

from decimal import Decimal

from portal.settings.environment import SLUICE_DEMO, env

SLUICE_TARIFF_SECOND_APPROVER = env.bool("SLUICE_TARIFF_SECOND_APPROVER", not SLUICE_DEMO)

# Giving away more than this many pounds, with VAT, needs a second person.
SLUICE_SECOND_APPROVER_ABOVE = Decimal(env.str("SLUICE_SECOND_APPROVER_ABOVE", "500"))

SLUICE_VAT_PERCENT = Decimal(env.str("SLUICE_VAT_PERCENT", "20"))

SLUICE_AUTO_CLOSE_BUSINESS_DAYS = env.int("SLUICE_AUTO_CLOSE_BUSINESS_DAYS", 15)

# A read waits for review when it means more than this many times the usual use, and more than this many m³.
SLUICE_HIGH_READ_TIMES = env.int("SLUICE_HIGH_READ_TIMES", 10)
SLUICE_HIGH_READ_ABOVE_M3 = env.int("SLUICE_HIGH_READ_ABOVE_M3", 500)
# A charged month is run again this many months after it ends, when the market settles it again.
SLUICE_RUN_AGAIN_AFTER_MONTHS = env.list("SLUICE_RUN_AGAIN_AFTER_MONTHS", int, [2, 8, 16])

SLUICE_WARN_BUSINESS_DAYS = env.int("SLUICE_WARN_BUSINESS_DAYS", 3)
SLUICE_QUOTATION_VALID_MONTHS = env.int("SLUICE_QUOTATION_VALID_MONTHS", 3)
SLUICE_DISCONNECTION_NOTICE_DAYS = env.int("SLUICE_DISCONNECTION_NOTICE_DAYS", 8)
