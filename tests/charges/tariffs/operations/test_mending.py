"""A site whose year came from a file shipped earlier is offered what that file has mended since."""

from datetime import date

import pytest
from django.urls import reverse

from charges.tariffs import operations
from charges.tariffs.admin.editors import url_of
from charges.tariffs.models import TariffYear
from charges.tariffs.queries import document_of, shipped, tariff_in_force
from charges.tariffs.queries.shipped import mend_for
from charges.tariffs.storage import digest_of
from portal.core.errors import ConflictError
from tests.charges.tariffs.admin.pages import submit, text_of
from tests.charges.tariffs.operations.test_loading import load
from tests.fixtures.corrections import amount_on, publish_confirmed
from tests.fixtures.moorside import MOORSIDE_FILE, NOW, change, moorside_document
from tests.fixtures.parties import client_for
from tests.fixtures.tariffs import publish_correction, with_amounts

APRIL, OCTOBER = date(2031, 4, 1), date(2031, 10, 16)


@pytest.fixture(autouse=True)
def mended_file(tmp_path, monkeypatch, settings):
    settings.SLUICE_TARIFF_SECOND_APPROVER = False
    monkeypatch.setattr(shipped, "SHIPPED_DIR", tmp_path)
    (tmp_path / "released.txt").write_text(f"{digest_of(moorside_document())} moorside/2031-32\n")
    text = MOORSIDE_FILE.read_text().replace("82.00", "84.00").replace("business_days: 15", "business_days: 9")
    (path := tmp_path / MOORSIDE_FILE.name).write_text(text)
    return path


def test_the_offer_is_shown_and_loading_publishes_nothing(moorside_year, analyst):
    assert "Its file has since been mended" in load()
    assert TariffYear.objects.count() == 1
    for page in (reverse("admin:tariffs_tariffyear_changelist"), url_of("tariffyear_change", moorside_year)):
        assert "has been mended" in text_of(client_for(analyst).get(page))


def test_taking_it_keeps_the_sites_own_corrections(moorside, moorside_year, analyst):
    second = publish_correction(moorside_year, {"crew": "80"})
    publish_correction(second, {"7.20": "140"}, effective_from=OCTOBER)
    client, page = client_for(analyst), url_of("mend", moorside_year)
    assert "Where your own correction stays" in text_of(client.get(page))

    submit(client, page)
    assert "already a draft" in text_of(submit(client, page))
    publish_confirmed(TariffYear.objects.unpublished().get(), analyst)

    for day, fee in ((APRIL, 130), (OCTOBER, 140)):
        assert (amount_on(moorside, day, "crew"), amount_on(moorside, day, "7.20")) == (80, fee)
        assert document_of(tariff_in_force(moorside, day)).terms.service_level_business_days == 9
    assert "mended" not in load()


def test_it_is_offered_again_if_discarded_but_not_if_part_of_it_was_declined(moorside_year, analyst):
    operations.discard_draft(year=operations.start_mend(year=moorside_year, actor=None, now=NOW), actor=None, now=NOW)
    draft = operations.start_mend(year=moorside_year, actor=None, now=NOW)
    change(draft, ("terms",), service_level_business_days=15)
    publish_confirmed(draft, analyst)

    with pytest.raises(ConflictError, match="no mended file"):
        operations.start_mend(year=moorside_year, actor=None, now=NOW)


def test_a_sites_own_year_of_the_same_name_gets_no_offer(db):
    own = with_amounts(moorside_document(), {"7.20": "140"})

    assert mend_for(operations.publish_document(document=own, summary="Loaded", now=NOW)) is None


def test_a_new_site_gets_no_offer(db):
    load()

    assert mend_for(TariffYear.objects.get()) is None


def test_a_year_that_was_mended_by_hand_gets_no_offer(moorside_year, mended_file):
    (by_hand := mended_file.with_suffix(".yml")).write_text(mended_file.read_text().replace("130.00", "131.00"))
    load(by_hand)

    assert mend_for(moorside_year) is None
