"""Naming a subject, and reading many subjects' histories in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from datetime import date
from typing import NamedTuple, Self, TypeVar

from django.db.models import Q, QuerySet

from charges.billing.models import Charge, ChargeBatch, Concession, Discrepancy, Explanation, InvoiceLine, Kind
from charges.billing.models.recurring import RECURRING
from charges.billing.subjects.history import LATER, ChargeRow, Entry, Explanations, History
from portal.core.batching import batched
from portal.core.months import last_day

AboutT = TypeVar("AboutT", Concession, Discrepancy)
ROW_COLUMNS = ("explanation", "spid", "starts_on", "ends_on", "quantity", "days", "days_in_year", "amount_pence")


class Subject(NamedTuple):
    """A thing charged to one retailer. `source` and `name` are its batches' `source` and `subject`.

    A supply point's month adds its SPID and the month. A recurring item's period adds its first day, and the item's
    deposit adds nothing.
    """

    wholesaler_id: int
    retailer_id: int
    source: str
    name: str
    spid: str = ""
    starts_on: date | None = None

    @classmethod
    def of(cls, batch: ChargeBatch, charge: Charge | None = None) -> Self:
        """The subject of one of a batch's charges. A job's batch has only one."""
        return cls.of_row(batch, charge.spid, charge.starts_on, charge.explanation) if charge else cls._whole(batch)

    @classmethod
    def of_row(cls, batch: ChargeBatch, spid: str, starts_on: date, explanation: Explanation) -> Self:
        if batch.kind == Kind.PRIMARY:
            return cls._whole(batch)._replace(spid=spid, starts_on=batch.month)
        is_period = batch.source == RECURRING and not explanation.deposit
        return cls._whole(batch)._replace(starts_on=starts_on if is_period else None)

    @classmethod
    def _whole(cls, batch: ChargeBatch) -> Self:
        return cls(batch.wholesaler_id, batch.retailer_id, batch.source, batch.subject)


def history_of(subject: Subject) -> History:
    return histories_of([subject])[subject]


def histories_of(subjects: Iterable[Subject]) -> dict[Subject, History]:
    """A subject that was never charged has an empty history."""
    explanations = Explanations()
    histories = {subject: History(bool(subject.spid), explanations) for subject in subjects}
    for some in batched(histories, 500):
        wanted = {subject: histories[subject] for subject in some}
        _add_credits(wanted, _add_entries(wanted, explanations))
        _add_discrepancies(wanted)
    return histories


def _add_entries(histories: dict[Subject, History], explanations: Explanations) -> dict[int, History]:
    """Gives the history that each charge's id belongs to."""
    rows = sorted(_rows_of(histories))
    batches = ChargeBatch.objects.in_bulk({batch for batch, _, _ in rows})
    reversed_ids = set(ChargeBatch.objects.filter(reverses__in=list(batches)).values_list("reverses", flat=True))
    explanations.update(Explanation.objects.in_bulk({row[0] for _, _, row in rows} - explanations.keys()))
    owners = {}
    for batch_id, charge_id, row in rows:
        batch, (explanation, spid, starts_on, *_) = batches[batch_id], row
        if (history := histories.get(Subject.of_row(batch, spid, starts_on, explanations[explanation]))) is not None:
            if not history.batches or history.batches[-1] is not batch:
                history.batches.append(batch)
            stands = not (batch_id in reversed_ids or batch.reverses_id)
            history.entries.append(Entry(batch_id, batch.invoice_id or LATER, stands, charge_id, row))
            owners[charge_id] = history
    return owners


def _rows_of(subjects: Collection[Subject]) -> Iterator[tuple[int, int, ChargeRow]]:
    """Each row's batch and id, and the row. It may give rows of other subjects too."""
    spids, names = defaultdict(set), defaultdict(set)
    for subject in subjects:
        if subject.spid and subject.starts_on:
            spids[subject.starts_on].add(subject.spid)
        else:
            names[subject.source].add(subject.name)
    # A month has thousands of batches, so its rows are found by SPID.
    months = defaultdict(list)
    for month, some in spids.items():
        months[frozenset(some)].append(month)
    found = [Q(spid__in=some, starts_on__range=(min(its), last_day(max(its)))) for some, its in months.items()]
    found += [Q(batch__in=ChargeBatch.objects.filter(source=each, subject__in=names[each])) for each in names]
    seen = set()
    for which in found:
        for values in Charge.objects.filter(which).values_list("batch", "pk", *ROW_COLUMNS):
            if values[1] not in seen:
                seen.add(values[1])
                yield values[0], values[1], values[2:]


def _add_credits(histories: dict[Subject, History], owners: dict[int, History]) -> None:
    named = {}
    for concession in _about(Concession.objects.select_related("line"), histories):
        line = concession.line
        history = owners.get(line.charge_id) if line.charge_id else histories.get(_subject_of(concession, line.month))
        if history is not None:
            history.concessions.append(concession)
            if concession.spid:
                named[line.invoice_id, line.month, concession.spid] = history
    credits = InvoiceLine.objects.order_by()
    for some in batched(pk for pk, history in owners.items() if not history.is_primary):
        lines = credits.filter(credits__charge__in=some)
        for charge_id, explanation, pence in lines.values_list("credits__charge", "explanation", "net_pence"):
            owners[charge_id].credited[explanation] += pence
    if named:
        lines = credits.filter(credits__invoice__in={key[0] for key in named}, spid__in={key[2] for key in named})
        for each in lines.values_list("credits__invoice", "month", "spid", "explanation", "net_pence"):
            if (history := named.get(each[:3])) is not None:
                history.credited[each[3]] += each[4]


def _add_discrepancies(histories: dict[Subject, History]) -> None:
    for held in _about(Discrepancy.objects.held_back(), histories):
        if held.explanation_id and (history := histories.get(_subject_of(held, held.starts_on))) is not None:
            history.held[held.explanation_id] += held.amount_pence - held.fixed_pence
            history.held_fixed[held.explanation_id] += held.fixed_pence


def _about(rows: QuerySet[AboutT], subjects: Collection[Subject]) -> QuerySet[AboutT]:
    return rows.filter(
        source__in={subject.source for subject in subjects},
        subject__in={subject.name for subject in subjects},
        spid__in={subject.spid for subject in subjects},
    )


def _subject_of(row: Concession | Discrepancy, starts_on: date | None) -> Subject:
    return Subject(row.wholesaler_id, row.retailer_id, row.source, row.subject, row.spid, starts_on)
