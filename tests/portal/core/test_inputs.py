from datetime import date
from decimal import Decimal

import pytest
from django import forms
from django.http import QueryDict

from portal.core.api.inputs import serializer_for
from portal.core.forms import AmountField, DateField, IdField, NumberField, TextField
from portal.core.inputs import GroupField, Input, MappingField, RowsField, declare
from portal.core.readers import POSTCODE, SIZE_MM, BadCellError
from portal.files.rows import Column


class LineInput(Input):
    line = NumberField(SIZE_MM)


class ThingInput(Input):
    amount = declare(AmountField(), argument="amount_pence", api_name="net", api_required=False)
    day = DateField(required=False)
    size = NumberField(SIZE_MM, required=False)
    postcode = TextField(POSTCODE, required=False)
    urgent = forms.BooleanField(required=False)
    lines = RowsField(LineInput, max_rows=2)
    once = declare(forms.CharField(required=False), in_api=False)


def by_page(name, text):
    form = ThingInput({"amount": "1", name: text})
    return form.cleaned_data[name] if form.is_valid() else form.errors[name][0]


def by_api(name, text):
    api_name, argument = ("net", "amount_pence") if name == "amount" else (name, name)
    call = serializer_for(ThingInput)(data={api_name: text})
    return call.validated_data[argument] if call.is_valid() else call.errors[api_name][0]


def by_file(name, text):
    try:
        value = Column.of(ThingInput, name).type.parse(text)
    except BadCellError as error:
        return str(error)
    return value * 100 if name == "amount" else value


@pytest.mark.parametrize("read", [by_page, by_api, by_file])
@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("amount", "£1,250.50", 125050),
        ("amount", "12,50", "“12,50” is not a number. Use a point for decimals."),
        ("amount", "0", "“0” is less than 0.01."),
        ("amount", "0.0015", "“0.0015” has more than 2 decimal places."),
        ("size", "15mm", 15),
        ("size", "15.5", "“15.5” is not a whole number."),
        ("day", "03/04/2026", date(2026, 4, 3)),
        ("day", "2026-02-30", "“2026-02-30” is not a real date."),
        ("postcode", "al109ez", "AL10 9EZ"),
        ("postcode", "AL10 9EZ HERTS", "“AL10 9EZ HERTS” is longer than 10 characters."),
    ],
)
def test_a_value_means_the_same_on_a_page_in_the_api_and_in_a_file(read, name, text, expected):
    assert read(name, text) == expected


def errors_of(data):
    call = serializer_for(ThingInput)(data=data)
    call.is_valid()
    return call.errors


def test_the_api_passes_on_only_what_it_was_given():
    call = serializer_for(ThingInput)(data={"net": Decimal("12.5"), "lines": [{"line": 3}], "their_own": 1})
    assert call.is_valid(), call.errors
    assert call.validated_data == {"amount_pence": 1250, "lines": [{"line": 3}]}


@pytest.mark.parametrize(
    ("given", "meant"),
    [("line", "lines"), ("Lines", "lines"), ("amount", "net"), ("post_code", "postcode"), ("invoice_lines", "lines")],
)
def test_a_near_miss_is_refused_with_what_was_meant(given, meant):
    assert errors_of({given: "1"}) == {given: [f"There is no such field. Did you mean “{meant}”?"]}


def test_a_plural_beside_its_field_is_refused():
    assert list(errors_of({"net": "1", "nets": "2"})) == ["nets"]


def test_a_fact_outside_the_facts_is_refused():
    class JobInput(Input):
        facts = MappingField(required=False)

    call = serializer_for(JobInput)(data={"facts": {}, "out_of_hours": True})
    assert not call.is_valid()
    assert call.errors == {"out_of_hours": ["This is a fact. Put it inside “facts”."]}


def test_a_near_miss_inside_a_row_is_refused():
    assert "Did you mean “line”" in str(errors_of({"lines": [{"lin": 1}]}))


@pytest.mark.parametrize("data", [{"net": True}, {"net": ""}, {"day": [1]}, {"urgent": "maybe"}, {"postcode": {}}])
def test_a_value_of_the_wrong_shape_is_refused(data):
    assert list(errors_of(data)) == list(data)


def test_a_value_given_twice_is_refused_and_not_cut_to_the_last():
    assert errors_of(QueryDict("net=1&net=2")) == {"net": ["Give this once."]}


def test_a_page_has_its_own_fields_and_not_those_of_the_api():
    assert list(ThingInput().fields) == ["amount", "day", "size", "postcode", "urgent", "once"]


class FittingInput(Input):
    day = DateField(required=False)
    pipe = GroupField(LineInput, make=dict)


def test_a_group_is_an_object_in_the_api_and_plain_fields_on_a_page():
    page, call = FittingInput({"line": "15mm"}), serializer_for(FittingInput)(data={"pipe": {"line": "15mm"}})

    assert (page.is_valid(), call.is_valid()) == (True, True)
    assert page.arguments()["pipe"] == call.validated_data["pipe"] == {"line": 15}


def test_a_groups_field_given_outside_it_is_refused():
    call = serializer_for(FittingInput)(data={"line": 15})

    assert not call.is_valid()
    assert call.errors == {"line": ["There is no such field. Did you mean “pipe”?"]}


class SettingInput(Input):
    row = IdField(required=False)
    days = declare(NumberField(required=False), api_null=True)
    hours = NumberField(required=False)


@pytest.mark.parametrize(
    ("data", "is_taken"),
    [({"row": 2**63 - 1}, True), ({"row": 2**63}, False), ({"days": None}, True), ({"hours": None}, False)],
)
def test_the_api_takes_any_id_that_can_be_stored_and_null_only_where_declared(data, is_taken):
    assert serializer_for(SettingInput)(data=data).is_valid() is is_taken


def test_a_tick_box_left_out_of_a_multipart_body_is_left_to_the_operation():
    call = serializer_for(ThingInput)(data=QueryDict("net=1"))
    assert call.is_valid(), call.errors
    assert "urgent" not in call.validated_data


def test_a_pattern_reaches_the_apis_schema():
    class CodeInput(Input):
        code = forms.RegexField("^[0-9]{8}$")

    validators = serializer_for(CodeInput)().fields["code"].validators
    assert [each.regex.pattern for each in validators if hasattr(each, "regex")] == ["^[0-9]{8}$"]
