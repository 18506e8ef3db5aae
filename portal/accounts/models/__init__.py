from portal.accounts.models.api import ApiKey, IdempotentCall
from portal.accounts.models.audit import AuditDetail, AuditEntry
from portal.accounts.models.parties import Party, Retailer, Wholesaler
from portal.accounts.models.users import User

__all__ = ["ApiKey", "AuditDetail", "AuditEntry", "IdempotentCall", "Party", "Retailer", "User", "Wholesaler"]
