import pytest
from django.urls import reverse

from charges.tariffs.admin.forms.first_year import ComponentsForm, ShapeForm
from charges.tariffs.models import TariffYear
from charges.tariffs.queries import document_of
from tests.charges.tariffs.admin.pages import text_of, values_of
from tests.fixtures.parties import client_for

CHOSEN = {"starts": "2030-04-01", "MPW": "on", "MPW-elements": ["meter-size", "seasons"], "UW-elements": ["troughs"]}
SHAPE = {"meter_sizes": "20, 1,000", "summer_starts": "1 May", "winter_starts": "1 October"}


@pytest.mark.parametrize(
    ("typed", "field", "told"),
    [
        ({"MPW": "", "B1": "on"}, "__all__", "at least one kind of water"),
        ({"UW": "on", "UW-elements": ["vacant"]}, "UW-elements", "at least one charge"),
        ({"H1": "on", "H1-elements": ["non-return"]}, "H1-elements", "under Metered sewerage"),
        ({"ends": "2031-04-01"}, "ends", "within a year"),
        ({"ends": "2030-03-31"}, "ends", "on or after the first"),
        ({"meter_sizes": "25 20"}, "meter_sizes", "smallest to the largest"),
        ({"meter_sizes": "20 20.0"}, "meter_sizes", "each figure once"),
        ({"meter_sizes": "15,20"}, "meter_sizes", "not a number"),
        ({"meter_sizes": ","}, "meter_sizes", "from 1 to 30"),
        ({"summer_starts": "May"}, "summer_starts", "such as 1 May"),
        ({"winter_starts": "1 may"}, "winter_starts", "the same day"),
    ],
)
def test_a_bad_answer_is_named(typed, field, told):
    form = ComponentsForm(CHOSEN | typed)
    if form.is_valid():
        form = ShapeForm(SHAPE | typed, components=form)

    assert (list(form.errors), told in form.errors[field][0]) == ([field], True)


def test_the_choices_survive_going_back_and_make_one_draft_however_often_they_are_sent(analyst):
    client, url = client_for(analyst), reverse("admin:tariffs_start")

    def send(page, typed):
        return client.post(url, dict(values_of(page.text, typed).lists()), follow=True)

    second = send(send(send(client.get(url), CHOSEN), {"back": ""}), {})
    overview, again = (send(second, SHAPE | {"make": ""}) for _ in range(2))

    assert "Still to enter:Metered water (5)" in text_of(overview)
    assert "There is already a draft" in text_of(again)
    assert [row[0] for row in document_of(TariffYear.objects.get()).tables[0].rows] == [
        "up to 20",
        "over 20 up to 1000",
        "over 1000",
    ]
    assert "Start your first year" not in text_of(client.get("/", follow=True))
