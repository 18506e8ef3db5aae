"""The one rule for finding supply points, for the search box, the lists and the API."""

import re

from django.db.models import Exists, OuterRef, Q

from charges.supply.models import FormerName, Meter
from charges.supply.models.points import SupplyPointQuerySet
from charges.supply.register import spids
from portal.accounts.models import User
from portal.core.readers.words import tidy_postcode
from portal.core.searching import has_part, has_words, matching_any, plain_words

MAX_WORDS = 8
SPID_START = re.compile(r"[0-9]{5,9}|[0-9]{9}[0-9X]([WS][0-9]?[0-9X]?)?")
OUTWARD_CODE = re.compile(r"[A-Z]{1,2}[0-9][0-9A-Z]?")


def search(points: SupplyPointQuerySet, text: str, user: User | None = None) -> SupplyPointQuerySet:
    """Finds by the start of a SPID or a postcode, by words of the name and address, or by part of a meter's serial.

    It goes only by the names and meters that `user` may see.
    """
    words = [plain for word in text.split() if (plain := plain_words(word))][:MAX_WORDS]
    if not words:
        return points.none()
    former_names = FormerName.objects.for_actor(user).filter(supply_point=OuterRef("pk"))
    meters = Meter.objects.for_actor(user).filter(supply_point=OuterRef("pk"))
    by_words = has_words("premises__search_text", words)
    if user and user.retailer_id:
        by_words &= ~Q(Exists(former_names))
    others = [
        Q(Exists(former_names.filter(has_words("search_text", words)))),
        Q(Exists(meters.filter(has_part("serial", text.strip())))),
    ]
    if SPID_START.fullmatch(spid := spids.normalise(text)):
        return matching_any(points, Q(spid__startswith=spid), by_words, *others)
    return matching_any(points, by_words, _in_postcode(text), *others)


def _in_postcode(text: str) -> Q:
    """A whole outward code is that district alone, so ZZ1 does not find ZZ12."""
    start = tidy_postcode(text)
    if OUTWARD_CODE.fullmatch(start):
        return Q(premises__postcode=start) | Q(premises__postcode__startswith=f"{start} ")
    return Q(premises__postcode__startswith=start)
