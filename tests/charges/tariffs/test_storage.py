from decimal import Decimal

import pytest
from django.db import IntegrityError, connection, transaction

from charges import engine
from charges.tariffs import storage
from charges.tariffs.operations import shipped_files
from charges.tariffs.queries import compiled
from tests.fixtures.tariffs import publish_shipped, shipped_document

KEYS = [f"{path.stem[:-8]}/{path.stem[-7:]}" for path in shipped_files()]
PARTS = ["tariffterms", "rate", "service", "rulegroup", "rule", "table", "example"]


@pytest.mark.parametrize("key", KEYS)
def test_a_shipped_tariff_goes_into_rows_and_out_to_yaml_with_nothing_lost(db, key):
    exported = engine.write_yaml(storage.rebuild(publish_shipped(key)))

    assert engine.read_yaml(exported).model_dump(mode="json") == shipped_document(key).model_dump(mode="json")


def test_a_rate_keeps_all_its_places(moorside_year):
    assert repr(moorside_year.rates.get(ref="dale").amount) == repr(Decimal("1.2500"))


def test_a_published_year_is_compiled_once(moorside_year, django_assert_num_queries):
    first = compiled(moorside_year)

    with django_assert_num_queries(0):
        assert compiled(moorside_year) is first


def test_a_draft_is_compiled_from_its_rows_as_they_are_now(moorside_draft):
    compiled(moorside_draft)
    moorside_draft.rates.filter(ref="7.01").update(amount=Decimal("1.00"))

    assert compiled(moorside_draft).rates["7.01"].amount == 1


def run_sql(sql):
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(sql)
        return cursor.rowcount


@pytest.mark.parametrize("part", PARTS)
def test_sql_cannot_change_the_rows_of_a_published_year_though_it_can_a_drafts(moorside_year, moorside_draft, part):
    table, frozen, draft = f"tariffs_{part}", moorside_year.pk, moorside_draft.pk
    for sql in (
        f"UPDATE {table} SET details = '{{}}' WHERE tariff_year_id = {frozen}",
        f"UPDATE {table} SET tariff_year_id = {frozen} WHERE tariff_year_id = {draft}",
        f"DELETE FROM {table} WHERE tariff_year_id = {frozen}",
    ):
        with pytest.raises(IntegrityError, match="published tariff year cannot be changed"):
            run_sql(sql)

    assert run_sql(f"UPDATE {table} SET details = '{{}}' WHERE tariff_year_id = {draft}") > 0


@pytest.mark.parametrize(
    "sql",
    [
        "UPDATE tariffs_tariffyear SET status = 'draft'",
        "DELETE FROM tariffs_tariffyear",
        "INSERT INTO tariffs_table (tariff_year_id, position, details, name, description, clause) "
        "SELECT id, 9, '{}', 'more', '', '' FROM tariffs_tariffyear",
        "UPDATE tariffs_tariffchange SET action = ''",
        "DELETE FROM tariffs_tariffchange",
    ],
)
def test_sql_cannot_reopen_remove_or_add_to_a_published_year_or_rewrite_its_history(moorside_year, sql):
    with pytest.raises(IntegrityError, match="cannot be changed"):
        run_sql(sql)
