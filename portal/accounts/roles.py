from django.db import models


class Role(models.TextChoices):
    RETAILER = "retailer", "Retailer"
    RETAILER_ADMIN = "retailer_admin", "Retailer admin"
    DESK = "desk", "Desk"
    FINANCE = "finance", "Finance"
    TARIFF_ADMIN = "tariff_admin", "Tariff admin"
    ADMIN = "admin", "Wholesaler admin"


RETAILERS = (Role.RETAILER, Role.RETAILER_ADMIN)
STAFF = (Role.DESK, Role.FINANCE, Role.TARIFF_ADMIN, Role.ADMIN)
EVERYONE = RETAILERS + STAFF
