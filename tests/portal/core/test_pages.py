import django_tables2 as tables
import pytest
from django import forms
from django.contrib.auth.models import AnonymousUser

from portal.accounts.models import Retailer
from portal.core.errors import RefusalError
from portal.core.pages import bind, form_page, list_page
from tests.fixtures.parties import make_party


class NameTable(tables.Table):
    name = tables.Column()


class NameForm(forms.Form):
    name = forms.CharField()


@pytest.mark.parametrize(("page", "first"), [("", 0), ("2", 50), ("99", 0), ("-1", 0), ("x", 0), ("9" * 30, 0)])
def test_a_page_that_does_not_exist_shows_the_first(db, rf, page, first):
    for number in range(60):
        make_party(Retailer, f"r{number}", f"Retailer {number:02}")
    request = rf.get("/", {"page": page})
    request.user = AnonymousUser()

    html = list_page(request, Retailer.objects.all(), table=NameTable).content.decode()

    assert f"Retailer {first:02}" in html
    assert f"Retailer {50 - first:02}" not in html


def test_a_refusal_is_shown_beside_its_field_with_what_was_typed(rf):
    def save(data):
        raise RefusalError("That name is taken.", field="name")

    request = rf.post("/", {"name": "<Brook>"})
    request.user = AnonymousUser()

    html = form_page(request, bind(NameForm, request), save=save).content.decode()

    assert '<a href="#id_name">Name: That name is taken.</a>' in html
    assert 'value="&lt;Brook&gt;"' in html


def test_a_list_is_one_query_with_no_count(db, rf, django_assert_num_queries):
    request = rf.get("/")
    request.user = AnonymousUser()

    with django_assert_num_queries(1):
        list_page(request, Retailer.objects.all(), table=NameTable)
