"""A site that has upgraded is offered what the shipped files have mended since its release."""

from io import StringIO

import pytest
from django.core.management import call_command
from django.utils import timezone

from charges.tariffs import operations, storage
from charges.tariffs.models import TariffYear
from charges.tariffs.queries import check_year, document_of, tariff_named
from charges.tariffs.queries.review import Review
from charges.tariffs.queries.shipped import mend_for, mendable
from portal.accounts.models import User
from tests.fixtures.jobs import run_jobs
from tests.fixtures.tariffs import shipped_document

pytestmark = [pytest.mark.xdist_group("upgrade"), pytest.mark.usefixtures("said")]


def take_the_mend(year):
    act = {"actor": User.objects.earliest("id"), "now": timezone.now()}
    draft = operations.start_mend(year=year, **act)
    operations.confirm_examples(year=draft, positions=range(draft.examples.count()), seen=draft.digest, **act)
    draft.refresh_from_db()
    assert check_year(draft).errors == []
    confirmed = [concern.key for concern in Review(draft, timezone.localdate()).concerns]
    return operations.publish_year(year=draft, seen=operations.seal_of(draft), confirmed=confirmed, **act)


def test_each_mended_year_is_offered_and_taking_it_keeps_the_sites_own_correction(settings):
    settings.SLUICE_TARIFF_SECOND_APPROVER = False
    versions = TariffYear.objects.count()
    call_command("load_tariffs", stdout=(out := StringIO()))
    offered = list(mendable(TariffYear.objects.all()))
    assert out.getvalue().count("has since been mended") == len(offered)
    assert {year.code for year in offered} >= {"affinity", "affinity-nav", "thames"}
    assert TariffYear.objects.count() == versions

    for year in offered:
        mend = mend_for(year)
        assert mend.base.is_correction or storage.digest_of(mend.document) == storage.digest_of(
            shipped_document(year.key)
        )

    mended = take_the_mend(tariff_named("affinity/2022-23"))
    run_jobs()

    assert mended.rates.get(ref="7.01").amount == 130
    assert document_of(mended).terms == shipped_document(mended.key).terms
    assert mend_for(mended) is None
    call_command("check_books")
