from datetime import date
from decimal import Decimal

from django.urls import reverse

from tests.fixtures.desk import new_request
from tests.fixtures.parties import api_for, client_for
from tests.fixtures.requests import complete, london
from workorders import operations
from workorders.queries.performance import Score


def test_performance_is_counted_by_month_process_and_retailer(
    june_2022, wholesaler, retailer, other_retailer, desk_user
):
    april = london("2022-04-04 09:00")
    for number, (party, day) in enumerate([(retailer, "04-20"), (retailer, "04-21"), (other_retailer, "05-30")]):
        order = operations.accept_request(order=new_request(wholesaler, party, now=april), actor=None, now=april)
        complete(order, {"new_meter_serial": f"N{number}", "new_meter_digits": 5}, now=london(f"2022-{day} 12:00"))
    new_request(wholesaler, retailer, now=april)
    new_request(wholesaler, retailer)

    found = api_for(desk_user).get("/api/v1/performance/", {"months": 3}).json()

    def percents(groups):
        return {name: (each["completed"]["percent"], each["open"]["percent"]) for name, each in groups.items()}

    assert percents(found["by_service"]) == {"B1": ("66.6", "50.0")}
    assert percents(found["by_party"]) == {"brook": ("100.0", "50.0"), "weir": ("0.0", None)}
    assert percents(found["by_month"]) == {
        str(date(2022, 4, 1)): ("100.0", "0.0"),
        str(date(2022, 5, 1)): ("0.0", None),
        str(date(2022, 6, 1)): (None, "100.0"),
    }
    page = client_for(desk_user).get(reverse("workorders:performance"), {"retailer": "brook"}).text
    assert "2 of 2, against 85%" in page
    assert "75% standard" in page


def test_a_narrow_miss_never_shows_as_the_standard():
    score = Score(85, total=10_000, in_time=8499)
    assert (score.percent, score.is_met) == (Decimal("84.9"), False)
