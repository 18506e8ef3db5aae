"""Who does what with the register. Pages, the API and uploads share these."""

from portal.accounts.roles import RETAILERS, Role

REGISTRARS = (Role.DESK, Role.ADMIN)
READ_REVIEWERS = (Role.DESK, Role.FINANCE)
READERS = (*RETAILERS, *READ_REVIEWERS)
