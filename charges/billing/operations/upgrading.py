"""The last step of an upgrade from the first release, which needs today's code and so cannot be a migration."""

from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor

from charges.billing.models import ChargeBatch, Concession, CreditRequest, Discrepancy, Kind, UnfinishedUpgrade
from charges.billing.queries.discrepancies import account_of
from charges.billing.queries.released_credits import concessions_of, find_discrepancies, still_to_post
from charges.billing.sources import all_sources


def after_migrating(**_: object) -> None:
    """Finishes an upgrade, unless `migrate` was told to stop short of the last migration."""
    has_table = UnfinishedUpgrade._meta.db_table in connection.introspection.table_names()
    if has_table and UnfinishedUpgrade.objects.exists():
        executor = MigrationExecutor(connection)
        if not executor.migration_plan(executor.loader.graph.leaf_nodes()):
            finish_upgrade()


@transaction.atomic
def finish_upgrade() -> None:
    """Records what each released credit conceded, and holds back whatever that leaves wrong. It posts nothing."""
    if not list(UnfinishedUpgrade.objects.select_for_update()):
        return
    given = CreditRequest.objects.filter(rebills=None, concessions=None).exclude(credit_note=None)
    for request in given.order_by("credit_note"):
        Concession.objects.bulk_create(concessions_of(request), batch_size=1000)
    found = Discrepancy.objects.bulk_create(find_discrepancies(), batch_size=1000)
    for discrepancy, pence in still_to_post(found):
        _hold_back_the_rest(discrepancy, pence)
    for source in all_sources():
        Discrepancy.objects.bulk_create(source.discrepancies(), batch_size=1000)
    UnfinishedUpgrade.objects.all().delete()


def _hold_back_the_rest(discrepancy: Discrepancy, pence: int) -> None:
    """For a charge that stands billed below nothing, or above what is due."""
    batches = ChargeBatch.objects.about(discrepancy.source, discrepancy.subject).filter(**account_of(discrepancy))
    if pence > 0 and batches.unbilled().filter(kind=Kind.PRIMARY).exists():
        # A correction is waiting, and the release too would have offset this much of it on the next invoice.
        discrepancy.amount_pence -= pence
    else:
        discrepancy.fixed_pence += pence
    if discrepancy.amount_pence:
        discrepancy.save()
    else:
        discrepancy.delete()
