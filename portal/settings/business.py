"""Choices that are the wholesaler's to make, with their defaults."""

from decimal import Decimal

from portal.settings.base import SLUICE_DEMO, env

SLUICE_TARIFF_SECOND_APPROVER = env.bool("SLUICE_TARIFF_SECOND_APPROVER", not SLUICE_DEMO)

# A waiver, manual charge or credit note above this many pounds needs a second person.
SLUICE_SECOND_APPROVER_ABOVE = Decimal(env.str("SLUICE_SECOND_APPROVER_ABOVE", "500"))

SLUICE_VAT_PERCENT = Decimal(env.str("SLUICE_VAT_PERCENT", "20"))

SLUICE_AUTO_CLOSE_BUSINESS_DAYS = env.int("SLUICE_AUTO_CLOSE_BUSINESS_DAYS", 15)

# Limits on the files that people give us.
SLUICE_MAX_FILE_MB = env.int("SLUICE_MAX_FILE_MB", 25)
SLUICE_MAX_FILE_ROWS = env.int("SLUICE_MAX_FILE_ROWS", 250_000)
SLUICE_MAX_FILE_COLUMNS = env.int("SLUICE_MAX_FILE_COLUMNS", 200)
SLUICE_MAX_UNPACKED_MB = env.int("SLUICE_MAX_UNPACKED_MB", 150)
SLUICE_MAX_ATTACHMENT_MB = env.int("SLUICE_MAX_ATTACHMENT_MB", 10)
