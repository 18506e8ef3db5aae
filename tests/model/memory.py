"""Histories of one job that go through the function that works out a correction, with no database."""

from collections import Counter
from datetime import date
from decimal import Decimal
from types import SimpleNamespace

from charges.billing import subjects
from charges.billing.ledger import correction
from charges.billing.models import Explanation
from charges.billing.models.ledger import WAIVER
from charges.billing.subjects.history import LATER, Entry, Explanations
from tests.model import model
from tests.model.histories import History

DAY, JOB = date(2022, 6, 1), ("brook", "job", "one")
IDS = {"survey": 1, "test": 2, "waiver": 3}


def explanations():
    priced = [
        Explanation(pk=pk, ref=name, rule=name, description=name, unit="each", service="inspect", vat="standard")
        for name, pk in IDS.items()
    ]
    priced[-1].ref, priced[-1].rule, priced[-1].description = "", "", WAIVER
    conceding = [Explanation(pk=each.pk + len(IDS), concedes=each, vat="standard") for each in priced]
    return Explanations({each.pk: each for each in (*priced, *conceding)})


EXPLANATIONS = explanations()


def concession_explanation(charged):
    """Stands in for the one thing that a correction stores."""
    return EXPLANATIONS[charged.pk + len(IDS)]


class MemoryHistory(History):
    """Both sides count in pence, and in round tens, so that sums often meet exactly."""

    OPENING = ("correct", "invoice")
    WEIGHTS = {"correct": 4, "invoice": 2, "credit": 4, "waive": 1}

    def __init__(self):
        super().__init__()
        self.model, self.invoices = model.Books(), []
        self.model.due |= {(JOB, "survey"): model.NIL, (JOB, "test"): model.NIL}
        self.entries, self.concessions, self.credited = [], [], Counter()

    def history(self):
        return subjects.History(False, EXPLANATIONS, [], self.entries, self.concessions, self.credited)

    def post(self):
        due = {name: int(self.model.due[JOB, name]) for name in ("survey", "test")}
        due["waiver"] = -min(int(self.model.waivers.get(JOB, 0)), sum(due.values()))
        rows = [(IDS[name], "", DAY, DAY, Decimal(1), None, None, pence) for name, pence in due.items() if pence]
        batch = len(self.entries)
        self.entries += [Entry(batch, LATER, True, None, row) for row in correction(self.history(), rows)]

    def correct(self):
        for name in self.pick([["survey"], ["test"], ["survey", "test"]]):
            self.model.due[JOB, name] = Decimal(self.random.randrange(0, 210, 10))
        self.post()
        self.model.correct()
        return f"survey {self.model.due[JOB, 'survey']}, test {self.model.due[JOB, 'test']}"

    def waive(self):
        self.model.waive(JOB, pence := self.random.randrange(10, 100, 10))
        self.post()
        return str(pence)

    def invoice(self):
        number = len(self.invoices)
        self.entries = [each._replace(invoice_id=min(each.invoice_id, number)) for each in self.entries]
        self.invoices.append(self.model.invoice("brook"))
        return f"number {number}"

    def credit(self):
        lines = [e for e in self.entries if e.invoice_id != LATER and e.explanation_id < IDS["waiver"] and e.pence > 0]
        if not (entry := self.pick(lines)):
            return None
        name, pence = EXPLANATIONS[entry.explanation_id].ref, self.random.randrange(10, entry.pence + 1, 10)
        (kind,) = self.random.choices(["overcharge", "goodwill", "cancelled"], [12, 5, 1])
        line = SimpleNamespace(explanation_id=entry.explanation_id, invoice_id=entry.invoice_id, charge_id=0)
        self.concessions.append(SimpleNamespace(kind=kind, amount_pence=pence, line=line))
        # A credit note pays what it can, and a correction posts the rest.
        history = self.history()
        paid = history.sums[history.name_of(entry.explanation_id)].to_post_pence
        self.credited[entry.explanation_id] += max(paid, -pence)
        self.post()
        self.model.credit(self.invoices[entry.invoice_id], (JOB, name), Decimal(pence), kind)
        return f"{kind} of {pence} on the {name} of invoice {entry.invoice_id}"

    def compare(self):
        billed = Counter(self.credited)
        for entry in self.entries:
            billed[EXPLANATIONS[entry.explanation_id].concedes_id or entry.explanation_id] += entry.pence
        found = {name: billed[pk] for name, pk in IDS.items()}
        expected = {name: self.model.billed.get((JOB, name), 0) for name in IDS}
        assert found == expected, f"Sluice has billed {found}, and the model {expected}."

    def finish(self):
        assert correction(self.history()) == [], "Doing it again posts something."
