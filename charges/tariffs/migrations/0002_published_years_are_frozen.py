from django.db import migrations

from portal.core.triggers import append_only, forbid

FROZEN = "A published tariff year cannot be changed. Make a correction instead."
YEARS = "tariffs_tariffyear"
PARTS = ["tariffterms", "rate", "service", "rulegroup", "rule", "table", "example"]


def published(*ids: str) -> str:
    return f"EXISTS (SELECT 1 FROM {YEARS} WHERE status = 'published' AND id IN ({', '.join(ids)}))"


def freeze(table: str) -> list[migrations.RunPython]:
    return [
        forbid(table, "INSERT", FROZEN, when=published("NEW.tariff_year_id")),
        forbid(table, "UPDATE", FROZEN, when=published("OLD.tariff_year_id", "NEW.tariff_year_id")),
        forbid(table, "DELETE", FROZEN, when=published("OLD.tariff_year_id")),
    ]


class Migration(migrations.Migration):
    dependencies = [("tariffs", "0001_initial")]

    operations = [
        forbid(YEARS, "UPDATE", FROZEN, when="OLD.status = 'published'"),
        forbid(YEARS, "DELETE", FROZEN, when="OLD.status = 'published'"),
        *(guard for part in PARTS for guard in freeze(f"tariffs_{part}")),
        *append_only("tariffs_tariffchange", "A tariff's history cannot be changed."),
    ]
