from django.db import models


class Role(models.TextChoices):
    RETAILER = "retailer", "Retailer"
    RETAILER_ADMIN = "retailer_admin", "Retailer admin"
    DESK = "desk", "Desk"
    TECHNICIAN = "technician", "Technician"
    FINANCE = "finance", "Finance"
    TARIFF_ADMIN = "tariff_admin", "Tariff admin"
    ADMIN = "admin", "Wholesaler admin"


RETAILERS = (Role.RETAILER, Role.RETAILER_ADMIN)
STAFF = (Role.DESK, Role.FINANCE, Role.TARIFF_ADMIN, Role.ADMIN)
EVERYONE = RETAILERS + STAFF
# A technician is not among STAFF, whose pages are open to the whole office.
WHOLESALER_ROLES = (*STAFF, Role.TECHNICIAN)
ADMINS = (Role.ADMIN, Role.RETAILER_ADMIN)

DUTIES = {
    Role.RETAILER: "raises and follows requests, and sees invoices",
    Role.RETAILER_ADMIN: "the same, and manages people, API keys and webhooks",
    Role.DESK: "works on requests, visits, quotations and reads",
    Role.TECHNICIAN: "sees only their own visits, and reports on them",
    Role.FINANCE: "runs charges, and handles invoices, credits and payments",
    Role.TARIFF_ADMIN: "drafts and publishes tariffs",
    Role.ADMIN: "manages people, retailers, API keys and jobs",
}
