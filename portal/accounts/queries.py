from allauth.mfa.models import Authenticator
from django.db.models import Exists, OuterRef, QuerySet

from portal.accounts.models import Retailer, User


def colleagues_of(user: User) -> QuerySet[User]:
    authenticators = Authenticator.objects.filter(user=OuterRef("pk"), type=Authenticator.Type.TOTP)
    return User.objects.visible_to(user).people().annotate(has_two_factor=Exists(authenticators))


def retailers_with_standing(user: User) -> QuerySet[Retailer]:
    theirs = User.objects.filter(retailer=OuterRef("pk"))
    return Retailer.objects.visible_to(user).annotate(
        is_invited=Exists(theirs), has_joined=Exists(theirs.exclude(last_login=None, is_program=False))
    )


def is_removed(address: str) -> bool:
    """Whether this is the address of somebody whose access has been taken away."""
    return bool(address) and User.objects.filter(email=address.lower(), is_active=False).exists()
