"""The one rule for finding supply points, for the search box, the lists and the API."""

import re

from django.db.models import Q

from charges.supply.models import Premises
from charges.supply.models.points import SupplyPointQuerySet
from charges.supply.register import spids
from portal.core.readers.words import tidy_postcode

MAX_WORDS = 6
SPID_START = re.compile(r"[0-9]{5,9}|[0-9]{9}[0-9X]([WS][0-9]?[0-9X]?)?")
OUTWARD_CODE = re.compile(r"[A-Z]{1,2}[0-9][0-9A-Z]?")


def search(points: SupplyPointQuerySet, text: str) -> SupplyPointQuerySet:
    """Finds by the start of a SPID or a postcode, or by words of the premises' name in any order."""
    spid = spids.normalise(text)
    if not spid:
        return points.none()
    if not SPID_START.fullmatch(spid):
        return points.filter(_in_postcode(text) | _has_words("premises__name", text))
    if not spid.isdigit():
        return points.filter(spid__startswith=spid)
    # A number may also be part of a name. Those are fetched first, as an OR across two tables uses no index.
    named = Premises.objects.filter(_has_words("name", text)).values_list("pk", flat=True)
    return points.filter(Q(spid__startswith=spid) | Q(premises__in=list(named)))


def _in_postcode(text: str) -> Q:
    """A whole outward code is that district alone, so ZZ1 does not find ZZ12."""
    start = tidy_postcode(text)
    if OUTWARD_CODE.fullmatch(start):
        return Q(premises__postcode=start) | Q(premises__postcode__startswith=f"{start} ")
    return Q(premises__postcode__startswith=start)


def _has_words(field: str, text: str) -> Q:
    """Matches a name that holds every word, whichever way its apostrophes are typed."""
    test = Q()
    for word in text.split()[:MAX_WORDS]:
        spellings = sorted({word, word.replace("’", "'"), word.replace("'", "’")})
        test &= Q(*((f"{field}__icontains", spelling) for spelling in spellings), _connector=Q.OR)
    return test
