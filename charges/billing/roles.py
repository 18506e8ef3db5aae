"""Who may do what in billing, for pages and the API alike."""

from portal.accounts.roles import RETAILERS, Role

FINANCE = (Role.FINANCE,)
# The desk answers for the work behind an invoice, and hands out and takes back what is hired.
READERS = (Role.FINANCE, Role.DESK, *RETAILERS)
HIRE_MANAGERS = (Role.FINANCE, Role.DESK)
BOTH_SIDES = (Role.FINANCE, *RETAILERS)
SETTINGS_EDITORS = (Role.FINANCE, Role.ADMIN)
