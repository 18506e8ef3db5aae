"""Working hours, notice, service levels and the other terms: the year's, and those in which a service differs."""

from django import forms

from charges.engine import ServiceTerms, Terms
from charges.tariffs import labels
from charges.tariffs.admin.forms.allowances import AllowancesField
from charges.tariffs.admin.forms.base import Figure, PartForm, Prose, Text, choice_of, tick
from charges.tariffs.admin.forms.conditions import ticks
from charges.tariffs.documents.editing import Data
from charges.tariffs.documents.summaries import in_words
from charges.tariffs.forms.facts import IsoDateField
from charges.tariffs.forms.rows import RowsField
from portal.core.forms import NumberField
from portal.core.readers import WHOLE_NUMBER

_NO_LIMIT = ("backdating_months", "quotation_valid_months", "registered_months", "ending_notice_business_days")
_WHOLE = ("service_level_business_days", "repeat_after_months", *_NO_LIMIT)
_FIGURES = ("overtime_percent", "late_payment_margin_percent", "vat_percent")
_FLAGS = ("assessed_needs_impractical_meter", "backdating_with_evidence", "paid_once")
_LISTS = ("working_hours", "labour_rates", "missed_appointment_payments")


def _time(label: str) -> forms.TimeField:
    return forms.TimeField(label=label, widget=forms.TimeInput({"type": "time"}, format="%H:%M"))


class TermsForm(PartForm):
    schema: type[Terms | ServiceTerms] = Terms

    def prepare(self) -> None:
        allowances = AllowancesField(self.part.get("allowances", []))
        offered = self._offered() | {"allowances": allowances}
        for name, label in labels.TERMS.items():
            if name in self.schema.model_fields:
                self.fields[name] = field = offered[name]
                field.label = label
                self.adapt(name, field)
            if name == "cancellation_notice":
                self.fields["notice_unit"] = choice_of(labels.NOTICE_UNITS, label="That notice is in")
        self.fields["note"] = Prose(help_text="Where the document says these, and which are assumptions.")
        notice = self.part.get("cancellation_notice") or {}
        self.initial = dict(self.initial) | {
            "cancellation_notice": notice.get("length"),
            "notice_unit": notice.get("unit"),
            "allowances": allowances.rows,
            "labour_rates": [{"ref": ref} for ref in self.part.get("labour_rates") or []],
            "working_hours": [
                {**hours, "start": hours["start"][:5], "end": hours["end"][:5]}
                for hours in self.part.get("working_hours") or []
            ],
        }
        self.suggestions = {"rates": self.rate_suggestions()}

    def _offered(self) -> dict[str, forms.Field]:
        days = ticks(((day, name[:3]) for day, name in labels.WEEKDAYS.items()), label="Days", required=True)
        payment = {
            "amount": Figure(label="Amount (£)", required=True),
            "since": IsoDateField(label="From", required=False),
        }
        return {
            "working_hours": RowsField({"start": _time("From"), "end": _time("To"), "days": days}, spare=1),
            "labour_rates": RowsField({"ref": Text(label="Rate", suggestions="rates")}, spare=1),
            "missed_appointment_payments": RowsField(payment, spare=1),
            "monthly_standard": Text(max_length=100),
            **{n: NumberField(WHOLE_NUMBER, min_value=0, max_value=1000) for n in ("cancellation_notice", *_WHOLE)},
            **{name: Figure() for name in _FIGURES},
            **{name: self.flag() for name in _FLAGS},
        }

    def flag(self) -> forms.Field:
        return tick("")

    def adapt(self, name: str, field: forms.Field) -> None:
        if name in ("working_hours", "overtime_percent"):
            field.required = True
        if name in _NO_LIMIT:
            field.required, field.help_text = False, "Leave it blank if the document sets no limit."

    def changes(self) -> Data:
        terms = super().changes()
        length, unit = terms["cancellation_notice"], terms.pop("notice_unit")
        for name, field in self.schema.model_fields.items():
            # A term that format version 1 lacked is not written while it is at its default.
            if field.exclude_if and terms[name] in (None, "", field.default):
                terms[name] = field.default
                if name not in self.part:
                    del terms[name]
        return terms | {
            "cancellation_notice": None if length is None else {"length": length, "unit": unit},
            "labour_rates": [row["ref"] for row in terms["labour_rates"]],
            "missed_appointment_payments": [
                {"amount": row["amount"], "since": row["since"] or None} for row in terms["missed_appointment_payments"]
            ],
        }


class ServiceTermsForm(TermsForm):
    """What is left blank is as for the whole year."""

    schema = ServiceTerms

    def flag(self) -> forms.Field:
        widget = forms.NullBooleanSelect()
        widget.choices = [("unknown", "As for the year"), ("true", "Yes"), ("false", "No")]
        return forms.NullBooleanField(widget=widget)

    def adapt(self, name: str, field: forms.Field) -> None:
        field.required = False
        field.help_text = f"The year has: {in_words(getattr(self.document.terms, name)) or 'none'}."

    def changes(self) -> Data:
        terms = super().changes()
        # An empty list, unlike no list, says that the service has none. Only a file can say so, and it is kept.
        blank = {name: self.part[name] if self.part[name] in ([], "") else None for name in (*_LISTS, "note")}
        return terms | {name: nothing for name, nothing in blank.items() if not terms[name]}
