from portal.accounts.operations.keys import create_api_key, revoke_api_key
from portal.accounts.operations.parties import add_retailer, invite_first_admin, save_party, set_up_wholesaler
from portal.accounts.operations.people import (
    add_person,
    invite_person,
    on_person_changed,
    password_link,
    reset_two_factor,
    roles_open_to,
    save_person,
    send_invitation,
    update_person,
)

__all__ = [
    "add_person",
    "add_retailer",
    "create_api_key",
    "invite_first_admin",
    "invite_person",
    "on_person_changed",
    "password_link",
    "reset_two_factor",
    "revoke_api_key",
    "roles_open_to",
    "save_party",
    "save_person",
    "send_invitation",
    "set_up_wholesaler",
    "update_person",
]
