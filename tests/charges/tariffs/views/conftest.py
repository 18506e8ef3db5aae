import re
from html import unescape

import pytest
from django.urls import reverse

from tests.fixtures.parties import client_for


def words_of(response):
    """What a person reads on the page."""
    assert response.status_code == 200
    return " ".join(unescape(re.sub(r"<[^>]+>", " ", response.text)).split())


@pytest.fixture
def get(retailer_user):
    client = client_for(retailer_user)

    def open_page(route, *args, headers=None, **query):
        return client.get(reverse(f"tariffs:{route}", args=args), query, headers=headers)

    return open_page
