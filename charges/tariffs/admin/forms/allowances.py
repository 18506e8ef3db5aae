"""The terms form's allowances: a folding card for each, since they have too many columns for a table."""

from collections.abc import Sequence

from django import forms

from charges.engine import AllowanceCause, Supply, is_metered
from charges.engine.schema.terms import takes_allowance
from charges.tariffs import labels
from charges.tariffs.admin.forms.base import REDRAWS, Figure, Prose, Text, choice_of
from charges.tariffs.admin.forms.conditions import ticks
from charges.tariffs.admin.forms.services import in_order_of
from charges.tariffs.documents.editing import Data
from charges.tariffs.forms.rows import Columns, Row, RowsField, RowsWidget
from portal.core.forms import NumberField
from portal.core.readers import WHOLE_NUMBER

_WHOLE = {
    "repair_within_weeks": "Weeks from report to repair",
    "claim_within_months": "Months in which to claim",
    "longest_months": "Most months covered",
    "backdating_months": "Months that it can be backdated",
    "repeat_after_months": "Months between allowances",
    "new_occupier_months": "Unless the occupier changed within (months)",
}
_WIDE = ("services", "conditions", "note")


class CardsWidget(RowsWidget):
    template_name = "tariffs/widgets/cards.html"

    def get_context(self, name: str, value: Sequence[Row] | None, attrs: dict[str, object] | None) -> dict[str, object]:
        rows: list[Row] = [*(value or []), {}]
        # A row that has only just been given its cause is the one being worked on.
        cards = [
            {
                "title": _title(row),
                "is_open": bool(row) and not row.get("clause"),
                "fields": [
                    _shown(f"{name}-{n}-{key}", key, field, row) for key, field in self.columns_for(row).items()
                ],
            }
            for n, row in enumerate(rows)
        ]
        return {"id": (attrs or {}).get("id", ""), "cards": cards}


class AllowancesField(RowsField):
    """Cleans to allowances as a document holds them. Each card asks only what its cause can have."""

    def __init__(self, written: list[Data]) -> None:
        super().__init__(
            _columns, help_text="With none, the desk decides every claim freely. To remove one, clear its cause."
        )
        self.widget, self.written = CardsWidget(_columns, spare=1), written

    @property
    def rows(self) -> list[Data]:
        return [
            each
            | {
                "offered": "" if each["offered"] else "no",
                "discretionary": "yes" if each["discretionary"] else "",
                "conditions": "\n".join(each["conditions"]),
            }
            for each in self.written
        ]

    def to_python(self, value: Sequence[Row] | None) -> list[Data]:
        rows = super().to_python([row for row in value or [] if row.get("cause")])
        return [self._allowance(row) for row in rows]

    def _allowance(self, row: Data) -> Data:
        written: list[str] = next(
            (each["services"] for each in self.written if {*each["services"]} == {*row["services"]}), []
        )
        return (
            dict.fromkeys([*_WHOLE, "more_than_percent"])
            | row
            | {
                "whose": row.get("whose") or None,
                "offered": not row["offered"],
                "discretionary": bool(row["discretionary"]),
                "services": in_order_of(written, row["services"]),
                "conditions": [line.strip() for line in row["conditions"].splitlines() if line.strip()],
            }
        )


def _columns(row: Row) -> Columns:
    columns: dict[str, forms.Field] = {
        "cause": choice_of(labels.ALLOWANCE_CAUSES, blank="", label="Cause", widget=forms.Select(REDRAWS))
    }
    if row.get("cause") not in list(AllowanceCause):
        return columns
    cause = AllowanceCause(row["cause"])
    supplies = [code for code in Supply if takes_allowance(code, cause)]
    columns |= {
        "whose": choice_of(labels.LEAK_OWNERS, blank="Anybody's", label="Whose leak"),
        "clause": Text(label="Clause", max_length=100),
        "offered": choice_of({"no": "No"}, blank="Yes", label="Offered"),
        "discretionary": choice_of({"yes": "Yes, with a reason"}, blank="No", label="The desk may make exceptions"),
        "more_than_percent": Figure(label="Share must be over (%)"),
        **{
            name: NumberField(WHOLE_NUMBER, label=label, required=False, max_value=1000)
            for name, label in _WHOLE.items()
        },
        "services": ticks(
            ((code, labels.SUPPLIES[code]) for code in sorted(supplies, key=is_metered, reverse=True)),
            label="Services",
            help_text=f"With none ticked, it is for {'wastewater' if cause.is_lasting else 'every metered service'}.",
        ),
        "conditions": Prose(label="Conditions", help_text="One on each line. Whoever claims has to confirm them."),
        "note": Prose(label="Note"),
    }
    return {name: field for name, field in columns.items() if cause.can_have(name)}


def _title(row: Row) -> str:
    parts = (labels.ALLOWANCE_CAUSES.get(row.get("cause", "")), labels.LEAK_OWNERS.get(row.get("whose") or ""))
    return " · ".join(filter(None, [*parts, row.get("clause")])) or "Add an allowance"


def _shown(name: str, key: str, field: forms.Field, row: Row) -> dict[str, object]:
    return {
        "id": f"id_{name}",
        "label": field.label,
        "help": field.help_text,
        "control": field.widget.render(name, field.prepare_value(row.get(key)), {"id": f"id_{name}"}),
        "is_wide": key in _WIDE,
        "is_group": field.widget.use_fieldset,
    }
