"""A digest names a published year for good, so a new field of the schema must not alter one."""

import pytest

from charges.engine.schema.fields import Part
from charges.tariffs.storage import digest_of
from tests.fixtures.tariffs import released_document

RELEASED_DIGESTS = {
    "affinity/2022-23": "42805a8a734c2ef5d0dee98b48c28f4d87942b0ba348e50fe34a9af6277172db",
    "affinity-for-business/2020-21": "f2440c22ced223108851e4174792bd5830a60114769da670d4ac39bfd26d0d18",
    "affinity-nav/2018-19": "47087c4fe70d18dd8b3ddf0867d313c76f23407926efe57b58262c99b60a97f2",
    "bristol/2023-24": "501880d5e1e4c9618554c3223f3de2bf36156b64389dc7f4e0b3cd18084e7045",
    "thames/2020-21": "ad4c8f5c909007fa2d27f80b47d20b847eb312574aec24b72884e14522f1317a",
}
FORMAT_1 = {
    "Band": "value label services when from_m3 to_m3",
    "Choice": "value label",
    "CmosCode": "code service when description",
    "Condition": "fact test",
    "DatedAmount": "amount since",
    "Example": "name clause service facts status net figures note",
    "Fact": "name label type source help unit choices default minimum maximum fields",
    "Notice": "length unit",
    "Rate": "ref description amount status unit vat clause group recurrence deposit parameter note",
    "Rule": "action target when unless each column quantity above up_to minimum maximum value inputs "
    "description reason clause stop note",
    "RuleGroup": "name description rules",
    "Service": "code name kind process description clause wholesaler_only offered choices defaults terms rules note",
    "ServiceTerms": "working_hours cancellation_notice service_level_business_days labour_rates "
    "overtime_percent quotation_valid_months missed_appointment_payments repeat_after_months "
    "assessed_needs_impractical_meter backdating_months backdating_with_evidence note",
    "Table": "name description clause gives by across headings rows otherwise message note",
    "TariffDocument": "code year title kind wholesaler wholesaler_name starts ends source notes terms facts bands "
    "cmos_codes rates tables rule_groups services examples",
    "Terms": "working_hours cancellation_notice service_level_business_days labour_rates "
    "overtime_percent quotation_valid_months missed_appointment_payments "
    "late_payment_margin_percent repeat_after_months assessed_needs_impractical_meter "
    "backdating_months backdating_with_evidence vat_percent note",
    "WorkingHours": "start end days",
}


def written_at_their_defaults(part):
    """The fields beyond format 1 that a part would write, though nobody had given them."""
    later = set(part.model_fields) - set(FORMAT_1.get(part.__name__, "").split())
    return later & set(part.model_construct().model_dump()) | {n for n in later if part.model_fields[n].is_required()}


def parts_in_format_1():
    return [
        part for part in Part.__subclasses__() if part.__module__.startswith("charges.") and part.__name__ in FORMAT_1
    ]


@pytest.mark.parametrize("key", RELEASED_DIGESTS)
def test_a_released_file_keeps_the_digest_that_it_was_released_with(key):
    assert digest_of(released_document(key)) == RELEASED_DIGESTS[key]


def test_every_field_beyond_format_1_stays_out_of_the_digest_at_its_default():
    found = {part.__name__: written_at_their_defaults(part) for part in parts_in_format_1()}

    assert found == {name: set() for name in FORMAT_1}


def test_a_field_declared_without_added_is_caught():
    class Notice(Part):
        length: int = 1
        grace: int = 0

    assert written_at_their_defaults(Notice) == {"grace"}
