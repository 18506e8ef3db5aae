from typing import Any

from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

from portal.core.triggers import append_only, forbid

LEDGER = "The ledger cannot be changed. Post a correction."
ISSUED = "An issued document cannot be changed. Issue a credit note."
PAID = "A payment cannot be changed. Reverse it."

TABLES = "allocation charge chargebatch explanation invoice invoiceline invoicepdf payment vattotal"
BATCH_COLUMNS = (
    "id wholesaler_id retailer_id kind source key subject reference their_reference description month vat_percent "
    "standard_pence zero_pence outside_scope_pence line_count reverses_id posted_at posted_by_id"
)
PAYMENT_COLUMNS = "id wholesaler_id key received_on amount_pence reference payer reverses_id recorded_at recorded_by_id"


def unless_filling_in(column: str, others: str) -> str:
    """True of any update but one that gives the empty `column` a value and leaves `others` as they were."""
    changes = [f'OLD."{c}" <> NEW."{c}" OR (OLD."{c}" IS NULL) <> (NEW."{c}" IS NULL)' for c in others.split()]
    return " OR ".join([f"OLD.{column} IS NOT NULL", f"NEW.{column} IS NULL", *changes])


def forbid_truncate(_apps: Any, editor: BaseDatabaseSchemaEditor) -> None:
    """TRUNCATE passes a row's triggers by. SQLite has no such statement."""
    if editor.connection.vendor != "postgresql":
        return
    editor.execute(
        "CREATE FUNCTION billing_no_truncate() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE EXCEPTION USING "
        "MESSAGE = 'The books cannot be emptied.', ERRCODE = 'integrity_constraint_violation'; END $$"
    )
    for table in TABLES.split():
        editor.execute(
            f"CREATE TRIGGER billing_{table}_no_truncate BEFORE TRUNCATE ON billing_{table} "
            "EXECUTE FUNCTION billing_no_truncate()"
        )


def allow_truncate(_apps: Any, editor: BaseDatabaseSchemaEditor) -> None:
    if editor.connection.vendor == "postgresql":
        editor.execute("DROP FUNCTION billing_no_truncate() CASCADE")


class Migration(migrations.Migration):
    dependencies = [("billing", "0001_initial")]

    operations = [
        *append_only("billing_explanation", LEDGER),
        *append_only("billing_charge", LEDGER),
        forbid("billing_chargebatch", "UPDATE", LEDGER, when=unless_filling_in("invoice_id", BATCH_COLUMNS)),
        forbid("billing_chargebatch", "DELETE", LEDGER),
        *append_only("billing_invoice", ISSUED),
        *append_only("billing_invoiceline", ISSUED),
        *append_only("billing_vattotal", ISSUED),
        *append_only("billing_invoicepdf", ISSUED),
        forbid("billing_payment", "UPDATE", PAID, when=unless_filling_in("retailer_id", PAYMENT_COLUMNS)),
        forbid("billing_payment", "DELETE", PAID),
        *append_only("billing_allocation", PAID),
        migrations.RunPython(forbid_truncate, allow_truncate),
    ]
