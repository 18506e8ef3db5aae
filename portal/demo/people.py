"""The made-up parties, and a sign-in for each role."""

from dataclasses import dataclass
from datetime import datetime

from portal.accounts.models import Retailer, User, Wholesaler
from portal.accounts.roles import Role

PASSWORD = "sluice-demo"
WHOLESALERS = {"affinity": "Affinity Water", "thames": "Thames Water", "bristol": "Bristol Water"}
RETAILERS = {"brook": "Brook Retail", "weir": "Weir Utilities", "nant": "Dŵr y Nant", "millrace": "Millrace Water"}
STAFF_POSTS = {
    "desk": ("Desk officer", Role.DESK),
    "desk2": ("Desk supervisor", Role.DESK),
    "technician": ("Meter technician", Role.TECHNICIAN),
    "technician2": ("Network technician", Role.TECHNICIAN),
    "finance": ("Billing officer", Role.FINANCE),
    "finance2": ("Finance manager", Role.FINANCE),
    "tariffs": ("Charges analyst", Role.TARIFF_ADMIN),
    "tariffs2": ("Charges manager", Role.TARIFF_ADMIN),
    "admin": ("Portal administrator", Role.ADMIN),
}
RETAILER_POSTS = {
    "retailer": ("Account handler", Role.RETAILER),
    "admin": ("Operations manager", Role.RETAILER_ADMIN),
}


@dataclass(frozen=True)
class SignIn:
    party: str
    name: str
    role: Role
    email: str


def email_of(post: str, party_code: str) -> str:
    return f"{post}@{party_code}.example"


SIGN_INS = [
    SignIn(party, name, role, email_of(post, code))
    for parties, posts in ((RETAILERS, RETAILER_POSTS), (WHOLESALERS, STAFF_POSTS))
    for code, party in parties.items()
    for post, (name, role) in posts.items()
]
FIRST_OF_EACH_ROLE = [next(each for each in SIGN_INS if each.role == role) for role in Role]


def person(post: str, party: Wholesaler | Retailer) -> User:
    return User.objects.get(email=email_of(post, party.code))


def add_parties_and_people(*, now: datetime) -> None:
    sides = ((Wholesaler, "wholesaler", WHOLESALERS, STAFF_POSTS), (Retailer, "retailer", RETAILERS, RETAILER_POSTS))
    for model, side, parties, posts in sides:
        for number, (code, name) in enumerate(parties.items(), start=1):
            details = {
                "name": f"{name} (specimen)" if model is Wholesaler else name,
                "address": f"{number} {side.title()} Way, Sampleton",
                "postcode": f"ZZ{number} 1ZZ",
                "vat_number": "GB999999973" if model is Wholesaler else "GB999999875",
                "email": email_of("accounts", code),
            }
            party, _ = model.objects.update_or_create(code=code, defaults=details)
            for post, (title, role) in posts.items():
                # No password is stored, so these people can sign in only where the demo's own backend is on.
                User.objects.create_user(
                    email_of(post, code), None, name=title, roles=[role], last_login=now, **{side: party}
                )
