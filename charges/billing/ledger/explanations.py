import hashlib
import json
from collections.abc import Iterable
from dataclasses import asdict
from decimal import Decimal
from functools import lru_cache

from charges import engine
from charges.billing.models import Explanation
from portal.core.money import round_to_penny

# The engine's explanation, the id of the tariff year that gave it, and the service's code.
ExplanationKey = tuple[engine.Explanation, int | None, str]


def store_explanations(keys: Iterable[ExplanationKey]) -> dict[ExplanationKey, int]:
    """The id of each explanation, stored if it is new.

    Call it once in a transaction. New rows then go in in one order, so two workers cannot deadlock over them.
    """
    digests = {key: _digest(key) for key in set(keys)}
    ids = _ids_of(digests.values())
    if new := sorted((key for key in digests if digests[key] not in ids), key=digests.__getitem__):
        Explanation.objects.bulk_create(
            (Explanation(digest=digests[key], **_fields(key)) for key in new), ignore_conflicts=True
        )
        ids |= _ids_of(digests[key] for key in new)
    return {key: ids[digest] for key, digest in digests.items()}


def _fields(key: ExplanationKey) -> dict[str, object]:
    explanation, year_id, service = key
    return {**asdict(explanation), "tariff_year_id": year_id, "service": service}


@lru_cache(maxsize=2000)
def _digest(key: ExplanationKey) -> str:
    return hashlib.sha256(json.dumps(_fields(key), default=str, sort_keys=True).encode()).hexdigest()


def _ids_of(digests: Iterable[str]) -> dict[str, int]:
    return dict(Explanation.objects.filter(digest__in=list(digests)).values_list("digest", "id"))


def manual_line(
    *,
    description: str,
    amount: Decimal,
    reason: str,
    vat: engine.Vat = engine.Vat.STANDARD,
    ref: str = "",
    clause: str = "",
) -> engine.Line:
    """A line that no tariff rule gave: a manual charge, a waiver, interest."""
    amount = round_to_penny(amount)
    explanation = engine.Explanation(
        ref=ref, description=description, unit="each", unit_price=amount, clause=clause, reason=reason, vat=vat, rule=""
    )
    return engine.Line(explanation, Decimal(1), amount)


def concession_explanation(charged: Explanation) -> Explanation:
    """Explains a change in what credits concede on a charge. It is priced at £1, so its rows' quantities are pounds."""
    copied = {name: getattr(charged, name) for name in ("tariff_year_id", "service", "vat", "deposit")}
    words = {
        "description": "Waiver no longer needed" if charged.is_waiver else f"Credit on: {charged.description}",
        "reason": "Keeps what is billed at what is due less the credits agreed, so that nothing is given back twice.",
    }
    digest = hashlib.sha256(f"concedes {charged.pk}".encode()).hexdigest()
    defaults = {**copied, **words, "unit": "each", "unit_price": Decimal("1.00"), "concedes": charged}
    return Explanation.objects.get_or_create(digest=digest, defaults=defaults)[0]
