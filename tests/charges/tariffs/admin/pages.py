"""Reading and submitting the admin's pages as a browser would."""

from urllib.parse import urlencode

import lxml.html
from django.http import QueryDict


def text_of(response):
    return " ".join(lxml.html.fromstring(response.content.decode()).find(".//main").text_content().split())


def values_of(html, changes=None):
    """What the page's last form would send, with some fields typed over."""
    (form, *_) = reversed(lxml.html.fromstring(html).xpath("//form[@method='post']"))
    values = QueryDict(urlencode(form.form_values()), mutable=True)
    for blank in form.xpath(".//input[not(@value)][@type='hidden' or @type='text']"):
        values[blank.name] = ""
    for area in form.iter("textarea"):
        values[area.name] = (area.text or "").removeprefix("\n")
    for name, value in (changes or {}).items():
        values.setlist(name, value if isinstance(value, list) else [value])
    return values


def submit(client, url, changes=None):
    values = values_of(client.get(url).content.decode(), changes)
    return client.post(url, dict(values.lists()), follow=True)
