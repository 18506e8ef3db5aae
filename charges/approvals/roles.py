from portal.accounts.roles import Role

# Each sees only the kinds that the role may ask for or approve.
READERS = (Role.FINANCE, Role.DESK, Role.ADMIN)
