"""Publishing by the operator's authority, with no second person: from files, and the demo's illustrative years."""

from collections.abc import Callable
from datetime import date, datetime
from typing import Unpack

from django.db import transaction

from charges import engine
from charges.engine import Fault, TariffDocument
from charges.tariffs import storage
from charges.tariffs.documents.differences import differences
from charges.tariffs.documents.editing import FaultyTariffError, read_tariff, revalidated
from charges.tariffs.documents.examples import restated
from charges.tariffs.documents.moving import moved
from charges.tariffs.documents.uplift import Uplift
from charges.tariffs.models import TariffYear
from charges.tariffs.operations.drafts import Origin, start_draft
from charges.tariffs.operations.publishing import freeze
from charges.tariffs.queries import Span, check_document, check_year, document_of, spans_of
from charges.tariffs.queries.periods import but_examples, version_on, versions_of
from charges.tariffs.queries.shipped import digest_of_file
from portal.accounts.models import User, Wholesaler
from portal.accounts.operations.parties import lock_wholesaler
from portal.core.errors import RefusalError
from portal.core.wording import long_date

MAX_PLACES_NAMED = 10
ILLUSTRATIVE = "This year is illustrative: it is a copy of {}, and the wholesaler has not published these prices."


@transaction.atomic
def load_tariff(
    *,
    content: bytes,
    name: str,
    correct: bool = True,
    effective_from: date | None = None,
    bring_forward: bool = False,
    warn: Callable[[list[Fault]], object] = lambda _: None,
    now: datetime,
) -> tuple[TariffYear, bool]:
    """The published year, and whether it is new.

    Unless `correct` is off, a file for a published year corrects whatever it has that differs from the version in force
    on `effective_from`. If that includes changes already published for a later day, it needs `bring_forward`.
    """
    file_digest = digest_of_file(content)
    if not correct and (year := TariffYear.objects.published().filter(file_digest=file_digest).first()):
        return year, False
    document, summary = read_tariff(content), f"Loaded from {name}"
    fields = Origin(file_digest=file_digest)
    if first := TariffYear.objects.published().filter(code=document.code, year=document.year).last():
        lock_wholesaler(first.wholesaler)
        versions, day = versions_of(first), effective_from or first.starts
        if loaded := _already_loaded(document, versions, effective_from) if correct else versions[-1]:
            return loaded, False
        if not bring_forward:
            _refuse_to_backdate(document, spans_of(versions, day, max(day, first.ends)))
        fields |= Origin(based_on=version_on(first, day) or first, correction_reason=summary, effective_from=day)
    # Before it is stored, since a fault may be that it cannot be.
    if errors := check_document(document, document_of(fields["based_on"]) if first else None).errors:
        raise FaultyTariffError(engine.with_lines(errors, content))
    year = start_draft(
        wholesaler=_wholesaler_for(document), document=document, summary=summary, actor=None, now=now, **fields
    )
    report = check_year(year, document)
    if report.errors:
        raise FaultyTariffError(engine.with_lines(report.errors, content))
    warn(report.warnings)
    return freeze(year, actor=None, now=now), True


def _already_loaded(document: TariffDocument, versions: list[TariffYear], day: date | None) -> TariffYear | None:
    """The version that makes loading it again a repeat, which must not undo the corrections made since."""
    digest, first = storage.digest_of(document), day or versions[0].starts
    in_force = spans_of(versions, first, first)[0].year
    if in_force and in_force.digest == digest:
        return in_force
    last_of_each_day = {
        version.effective_from: version
        for version in versions
        if not version.carried_from and (day or version.file_digest or not version.is_correction)
    }
    starts = {span.first for span in spans_of(versions, versions[0].starts, versions[0].ends)}
    repeats = (v for v in last_of_each_day.values() if v.digest == digest and v.effective_from in starts)
    return next((version for version in repeats if day in (None, version.effective_from)), None)


def _refuse_to_backdate(document: TariffDocument, spans: list[Span]) -> None:
    """A file that was edited from a later version has that version's changes too, probably by accident."""
    documents = [document_of(span.year) for span in spans if span.year]
    if len(documents) < 2:
        return
    named = set(but_examples(differences(documents[0], document)))
    for span, later in zip(spans[1:], documents[1:], strict=True):
        if shared := [each for each in but_examples(differences(documents[0], later)) if each in named]:
            raise RefusalError(
                f"It has changes that are published from {long_date(span.first)}, and would backdate them to "
                f"{long_date(spans[0].first)}: {', '.join(each.place for each in shared[:MAX_PLACES_NAMED])}. "
                "Start from the version in force on that day, or add --bring-forward if you mean it."
            )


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
