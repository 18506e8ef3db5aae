from django import forms
from django.http import HttpResponse

from charges.tariffs.admin.views.shared import year_page
from charges.tariffs.documents.differences import ADDED, REMOVED, differences
from charges.tariffs.documents.editing import FaultyTariffError
from charges.tariffs.documents.rate_changes import rate_changes, usual_percents
from charges.tariffs.models import TariffYear, YearStatus
from charges.tariffs.queries import document_of
from charges.tariffs.queries.changes import Changes
from charges.tariffs.queries.periods import but_examples, compared_with
from portal.accounts.access import UserRequest


class CompareForm(forms.Form):
    def __init__(self, request: UserRequest, year: TariffYear) -> None:
        others = TariffYear.objects.visible_to(request.user).exclude(pk=year.pk)
        self.usual = compared_with(year) or others.published().filter(code=year.code).first()
        super().__init__(request.GET if "other" in request.GET else None, initial={"other": self.usual})
        self.fields["other"] = _YearChoice(others, label="Compare with", empty_label="Choose…")

    @property
    def chosen(self) -> TariffYear | None:
        if not self.is_bound:
            return self.usual
        return self.cleaned_data["other"] if self.is_valid() else None


class _YearChoice(forms.ModelChoiceField[TariffYear]):
    def label_from_instance(self, obj: TariffYear) -> str:
        return str(obj) if obj.is_published else f"{obj}, {obj.get_status_display().lower()}"


def compare(request: UserRequest, year: TariffYear) -> HttpResponse:
    form = CompareForm(request, year)
    if (other := form.chosen) is None:
        return year_page(request, year, "compare", tab="compare", chooser=form)
    changes = None
    if year.is_correction and other == form.usual and year.status != YearStatus.DISCARDED:
        changes = Changes(year)
        try:
            _ = changes.periods
        except FaultyTariffError:
            changes = None  # The page for publishing says why.
    return year_page(request, year, "compare", tab="compare", chooser=form, changes=changes, **comparison(other, year))


def comparison(other: TariffYear, year: TariffYear) -> dict[str, object]:
    """What `tariffs/admin/comparison.html` shows."""
    old, new = document_of(other), document_of(year)
    rates, others = rate_changes(old, new), differences(old, new, amounts=False)
    reworded, usual = but_examples(others), usual_percents(rates)
    return {
        "other": other,
        "unusual": [change for change in rates if change.unusual],
        "ordinary": [change for change in rates if change.is_changed and not change.unusual],
        "changed": sum(change.is_changed for change in rates),
        "differences": sorted(reworded, key=lambda each: not each.unusual),
        "examples": [each for each in others if each not in reworded],
        "unusual_count": sum(bool(change.unusual) for change in rates) + sum(each.unusual for each in others),
        "added": sum(difference.kind == ADDED for difference in others),
        "removed": sum(difference.kind == REMOVED for difference in others),
        "usual_percent": usual.get(None),
        "odd_groups": [(group, percent) for group, percent in usual.items() if abs(percent - usual[None]) > 1],
    }
