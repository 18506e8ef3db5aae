"""Publishing by the operator's authority, with no second person: from files, and the demo's illustrative years."""

import hashlib
from datetime import date, datetime
from pathlib import Path
from typing import Unpack

from django.db import transaction

from charges import engine
from charges.engine import TariffDocument
from charges.tariffs import storage
from charges.tariffs.documents.editing import FaultyTariffError, read_tariff, revalidated
from charges.tariffs.documents.examples import restated
from charges.tariffs.documents.moving import moved
from charges.tariffs.documents.uplift import Uplift
from charges.tariffs.models import TariffYear
from charges.tariffs.operations.drafts import Origin, start_draft
from charges.tariffs.operations.publishing import freeze
from charges.tariffs.queries import check_document, document_of
from portal.accounts.models import User, Wholesaler

SHIPPED_DIR = Path(__file__).parent.parent / "data"
ILLUSTRATIVE = "This year is illustrative: it is a copy of {}, and the wholesaler has not published these prices."


def shipped_files() -> list[Path]:
    return sorted(SHIPPED_DIR.glob("*.yaml"))


@transaction.atomic
def load_tariff(
    *, content: bytes, name: str, correct: bool = True, effective_from: date | None = None, now: datetime
) -> tuple[TariffYear, bool]:
    """The published year, and whether it is new. A changed file is a correction, unless `correct` is off."""
    file_digest = hashlib.sha256(content).hexdigest()
    published = TariffYear.objects.published().order_by("-version")
    if year := published.filter(file_digest=file_digest).first():
        return year, False
    document = read_tariff(content)
    latest = published.filter(code=document.code, year=document.year).first()
    if latest and (not correct or latest.digest == storage.digest_of(document)):
        return latest, False
    if errors := check_document(document).errors:
        raise FaultyTariffError(engine.with_lines(errors, content))
    summary = f"Loaded from {name}"
    fields = Origin(file_digest=file_digest)
    if latest:
        fields |= Origin(based_on=latest, correction_reason=summary, effective_from=effective_from or document.starts)
    return publish_document(document=document, summary=summary, now=now, **fields), True


@transaction.atomic
def publish_document(
    *, document: TariffDocument, summary: str, actor: User | None = None, now: datetime, **fields: Unpack[Origin]
) -> TariffYear:
    """Publishes a document whose content the caller has checked."""
    year = start_draft(
        wholesaler=_wholesaler_for(document), document=document, summary=summary, actor=actor, now=now, **fields
    )
    return freeze(year, actor=actor, now=now)


@transaction.atomic
def publish_illustrative_copy(
    *, source: TariffYear, starts: date, uplift: Uplift | None = None, actor: User | None = None, now: datetime
) -> TariffYear:
    """The source's rules in the twelve months from `starts`, labelled as illustrative. A repeat finds the first."""
    document = moved(document_of(source), starts=starts)
    if existing := TariffYear.objects.latest_versions().filter(code=document.code, year=document.year).first():
        return existing
    document = document.model_copy(update={"notes": [ILLUSTRATIVE.format(source.year_label), *document.notes]})
    document = restated(engine.compile_tariff(uplift.applied_to(document) if uplift else document))
    summary = f"Copied from {source.label} as an illustration" + (f", with {uplift}" if uplift else "")
    return publish_document(
        document=revalidated(document), summary=summary, based_on=source, illustrative=True, actor=actor, now=now
    )


def _wholesaler_for(document: TariffDocument) -> Wholesaler:
    """A wholesaler that is new gets only its name. Importing the parties gives it the rest."""
    defaults = {"name": document.wholesaler_name or document.wholesaler}
    return Wholesaler.objects.get_or_create(code=document.wholesaler, defaults=defaults)[0]
