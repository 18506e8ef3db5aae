"""The one rule for finding supply points, for the search box, the lists and the API."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from django.db.models import Exists, FilteredRelation, OuterRef, Q

from charges.supply.models import FormerName, Meter, Premises, SupplyPoint
from charges.supply.models.bulk import Among
from charges.supply.models.points import SupplyPointQuerySet
from charges.supply.register import spids
from portal.accounts.models import User
from portal.core.readers.words import tidy_postcode
from portal.core.searching import has_part, has_words, ids_if_few, plain_words

MAX_WORDS = 8
SPID_START = re.compile(r"[0-9]{5,9}|[0-9]{9}[0-9X]([WS][0-9]?[0-9X]?)?")
OUTWARD_CODE = re.compile(r"[A-Z]{1,2}[0-9][0-9A-Z]?")


class Matches(NamedTuple):
    points: SupplyPointQuerySet
    # None where there are many.
    ids: list[int] | None


class Way(NamedTuple):
    """One way of matching a supply point. `candidates` are the ids of all that might, or None where there are many."""

    test: Q
    candidates: list[int] | None


def search(points: SupplyPointQuerySet, text: str, user: User | None = None) -> SupplyPointQuerySet:
    """Finds by the start of a SPID or a postcode, by words of the name and address, or by part of a meter's serial.

    It goes only by the names and meters that `user` may see.
    """
    return matches(points, text, user).points


def matches(points: SupplyPointQuerySet, text: str, user: User | None) -> Matches:
    # Joined by another name, the premises keep their own `id`, so PostgreSQL can look up all of an OR in their indexes.
    joined, ways = points.alias(site=FilteredRelation("premises")), list(_ways(text, user))
    candidates = Among("pk", {pk for way in ways for pk in way.candidates or ()})
    passing = joined.filter(candidates, Q(*(way.test for way in ways if way.candidates), _connector=Q.OR))
    found = dict(passing.order_by().values_list("pk", "premises")) if candidates.rhs else {}
    if not (common := [way.test for way in ways if way.candidates is None]):
        return Matches(points.filter(pk__in=list(found)), list(found))
    rare = Q(pk__in=list(found), site__id__in=list(found.values()))
    return Matches(joined.filter(Q(rare, *common, _connector=Q.OR)), None)


def _ways(text: str, user: User | None) -> Iterator[Way]:
    if not (words := [plain for word in text.split() if (plain := plain_words(word))][:MAX_WORDS]):
        return
    by_name = has_words("site__search_text", words)
    if user and user.retailer_id:
        by_name &= ~Q(Exists(FormerName.objects.visible_to(user).filter(supply_point=OuterRef("pk"))))
    yield Way(by_name, _points_at(by_words := has_words("search_text", words)))
    if SPID_START.fullmatch(spid := spids.normalise(text)):
        yield Way(by_spid := Q(spid__startswith=spid), ids_if_few(SupplyPoint.objects.filter(by_spid)))
    else:
        yield Way(_in_postcode("site__postcode", text), _points_at(_in_postcode("postcode", text)))
    for rows, test in (
        (FormerName.objects, by_words),
        (Meter.objects, has_part("serial", text)),
    ):
        visible = rows.for_actor(user).filter(test, supply_point=OuterRef("pk"))
        yield Way(Q(Exists(visible)), ids_if_few(rows.filter(test), "supply_point"))


def _points_at(test: Q) -> list[int] | None:
    premises = ids_if_few(Premises.objects.filter(test))
    return premises and ids_if_few(SupplyPoint.objects.filter(Among("premises", premises)))


def _in_postcode(field: str, text: str) -> Q:
    """A whole outward code is that district alone, so ZZ1 does not find ZZ12."""
    start = tidy_postcode(text)
    if OUTWARD_CODE.fullmatch(start):
        return Q((field, start)) | Q((f"{field}__startswith", f"{start} "))
    return Q((f"{field}__startswith", start))
