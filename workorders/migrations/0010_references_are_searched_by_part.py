from django.db import migrations

from portal.core.searching import trigram_index


class Migration(migrations.Migration):
    dependencies = [("workorders", "0009_what_prices_a_visit")]
    operations = [
        trigram_index("order_by_part_of_reference", "workorders_workorder", "UPPER(reference::text)"),
        trigram_index("order_by_part_of_theirs", "workorders_workorder", "UPPER(retailer_reference::text)"),
    ]
