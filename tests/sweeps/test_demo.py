import pytest
from django.contrib.auth import authenticate
from django.utils import timezone

from charges.billing.books import check_books
from charges.billing.models import ClosedMonth, Concession, CreditKind, Dispute, DraftHold, Invoice, WriteOff
from charges.supply.models import SupplyPoint
from charges.tariffs.queries import tariff_in_force
from portal.accounts.models import Wholesaler
from portal.accounts.roles import Role
from portal.core.errors import RefusalError
from portal.demo.market import build_market
from portal.demo.people import FIRST_OF_EACH_ROLE, PASSWORD
from tests.fixtures.parties import client_for
from tests.sweeps.world import SMALL
from workorders.models import Pricing, WorkOrder
from workorders.queries.visits import visits_between
from workorders.states import State

pytestmark = pytest.mark.xdist_group("sweeps")


def test_it_has_a_request_in_every_state_and_one_that_cannot_be_priced(world):
    assert set(WorkOrder.objects.values_list("state", flat=True)) == set(State)
    assert WorkOrder.objects.filter(pricing=Pricing.HELD).count() == 1


def test_each_wholesaler_has_an_illustrative_tariff_today_and_past_invoices(world):
    wholesalers = Wholesaler.objects.all()

    assert len(wholesalers) == 3
    for wholesaler in wholesalers:
        assert "illustrative" in str(tariff_in_force(wholesaler, timezone.localdate()))
        assert Invoice.objects.filter(wholesaler=wholesaler).exists()


def test_its_wrong_read_is_corrected_and_not_credited(world):
    assert Dispute.objects.get(was_corrected=True).credit_note is None
    assert set(Concession.objects.values_list("kind", flat=True)) == set(CreditKind)


def test_finance_has_closed_months_a_held_draft_a_reissue_and_a_write_off(world):
    assert ClosedMonth.objects.values("wholesaler").order_by().distinct().count() == 3
    assert (DraftHold.objects.count(), WriteOff.objects.count()) == (1, 1)
    assert Invoice.objects.invoices().exclude(original=None).count() == 1


def test_its_technician_has_visits_today(world):
    today = visits_between(world.people[Role.TECHNICIAN], timezone.localdate(), days=1)
    assert {visit.status for visit in today} == {"booked"}


def test_its_books_add_up_and_its_spids_are_nobodys(world):
    assert check_books() == []
    assert not SupplyPoint.objects.exclude(spid__startswith="3999").exists()


@pytest.mark.parametrize("role", Role)
def test_each_role_lands_on_a_page(world, role):
    assert client_for(world.people[role]).get("/", follow=True).status_code == 200


def test_its_people_can_sign_in_only_in_the_demo(world, settings):
    credentials = {"email": FIRST_OF_EACH_ROLE[0].email, "password": PASSWORD}
    assert authenticate(**credentials) is None

    settings.AUTHENTICATION_BACKENDS = ["portal.demo.sign_in.DemoBackend"]
    assert authenticate(**credentials) == world.people[Role.RETAILER]
    assert authenticate(**credentials | {"password": "another"}) is None
    assert authenticate(**credentials | {"email": world.strangers[0].email}) is None


def test_it_is_never_built_over_a_database_in_use(world):
    with pytest.raises(RefusalError, match="in use"):
        build_market(now=timezone.now(), size=SMALL)
