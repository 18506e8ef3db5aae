from base64 import b64encode
from decimal import Decimal

import pytest
from django import forms
from django.urls import path
from rest_framework import generics, serializers
from rest_framework.response import Response

from portal.accounts.api.base import ApiView, takes
from portal.accounts.models import Retailer
from portal.accounts.roles import Role
from portal.core.api import PenceField
from portal.core.errors import ConflictError, RefusalError
from portal.core.inputs import Input
from tests.fixtures.parties import api_for, make_party, make_user
from tests.threads import at_once

pytestmark = pytest.mark.urls(__name__)


class Line(serializers.Serializer):
    net = PenceField(min_value=Decimal("0.01"))


class Thing(serializers.Serializer):
    code = serializers.CharField()
    lines = Line(many=True, required=False)


class Things(ApiView, generics.ListAPIView):
    roles = (Role.DESK,)
    queryset = Retailer.objects.all()
    serializer_class = Thing

    def post(self, request):
        thing = Thing(data=request.data)
        thing.is_valid(raise_exception=True)
        code = thing.validated_data["code"]
        if refusal := {"no": RefusalError("Not that.", field="code"), "stale": ConflictError("It changed.")}.get(code):
            raise refusal
        made = Retailer.objects.create(code=f"{code}{Retailer.objects.count()}")
        return Response({**thing.validated_data, "code": made.code}, 201, headers={"Location": f"/{made.code}"})


class NoteInput(Input):
    text = forms.CharField(required=False)


class Notes(ApiView):
    roles = (Role.DESK,)

    @takes(NoteInput)
    def post(self, request):
        return Response(self.arguments())

    def delete(self, request):
        return Response(status=204)


urlpatterns = [path("api/things/", Things.as_view()), path("api/notes/", Notes.as_view())]


def post(user, body, key=None):
    headers = {"Idempotency-Key": key} if key else {}
    return api_for(user).post("/api/things/", body, content_type="application/json", headers=headers)


def test_numbers_are_exact_and_pounds_become_pence(desk_user):
    answer = post(desk_user, '{"code": "a", "lines": [{"net": 0.29}, {"net": "1234567890.01"}]}').json()

    assert answer["lines"] == [{"net": 29}, {"net": 123456789001}]
    assert Line({"net": -5}).data == {"net": "-0.05"}


@pytest.mark.parametrize(
    ("body", "status", "code", "fields"),
    [
        ('{"code": "no"}', 400, "refused", ["code"]),
        ('{"code": "stale"}', 409, "conflict", []),
        ('{"lines": [{"net": 1}, {"net": 0.001}]}', 400, "invalid", ["code", "lines.1.net"]),
        ("[]", 400, "invalid", []),
    ],
)
def test_every_error_has_one_shape(desk_user, body, status, code, fields):
    response = post(desk_user, body)

    error = response.json()["error"]
    assert (response.status_code, error["code"], list(error["fields"])) == (status, code, fields)
    assert error["message"]


def test_a_wrong_method_has_that_shape_too(desk_user):
    assert api_for(desk_user).delete("/api/things/").json()["error"]["code"] == "method_not_allowed"


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("{", "not JSON"),
        (b"\xff\xfe\xfd", "not JSON"),
        ("[" * 21 + "]" * 21, "20 levels"),
        ("[" * 100_000, "20 levels"),
        ('{"code": NaN}', "not a number"),
        ('{"code": 1e999999999999999999999}', "not a number"),
        ('{"code": 1e999}', "not a number"),
        ('{"code": ' + "9" * 5000 + "}", "40 digits"),
        ('{"a\\u0000": 1}', "NUL"),
        ('{"code": ["\\ud800"]}', "surrogate"),
    ],
    ids=lambda value: repr(value)[:24],
)
def test_json_that_cannot_be_used_is_refused_with_the_cause(desk_user, body, cause):
    response = post(desk_user, body)

    assert response.status_code == 400
    assert cause in response.json()["error"]["message"]


def test_cursor_pages_give_every_row_once_while_rows_are_added(desk_user):
    for number in range(5):
        make_party(Retailer, f"r{number}", "Retailer")
    address, seen = "/api/things/?page_size=2", []

    while address:
        page = api_for(desk_user).get(address).json()
        address, seen = page["next"], seen + [row["code"] for row in page["results"]]
        make_party(Retailer, f"new{len(seen)}", "Retailer")

    assert seen == ["r4", "r3", "r2", "r1", "r0"]


@pytest.mark.parametrize("cursor", [b"p=text", b"p=%00", b"o=-1"])
def test_a_damaged_cursor_is_not_found(desk_user, cursor):
    assert api_for(desk_user).get("/api/things/", {"cursor": b64encode(cursor).decode()}).status_code == 404


def test_a_repeated_call_gets_its_first_answer_and_creates_nothing(desk_user):
    first = post(desk_user, '{"code": "a", "lines": []}', "k")
    again = post(desk_user, '{ "lines": [], "code": "a" }', "k")

    assert (again.status_code, again.json(), again["Location"]) == (201, first.json(), "/a0")
    assert again["Idempotent-Replayed"] == "true"
    assert Retailer.objects.count() == 1


def test_the_same_key_with_another_body_is_refused(desk_user):
    post(desk_user, '{"code": "a"}', "k")

    response = post(desk_user, '{"code": "b"}', "k")

    assert (response.status_code, response.json()["error"]["code"]) == (422, "idempotency_key_reused")
    assert Retailer.objects.count() == 1


def test_a_refused_call_does_not_use_up_its_key(desk_user):
    assert [post(desk_user, f'{{"code": "{code}"}}', "k").status_code for code in ("no", "a")] == [400, 201]


def test_one_callers_key_means_nothing_to_another(desk_user, other_wholesaler):
    callers = [desk_user, make_user(other_wholesaler, Role.DESK)]

    assert [post(each, '{"code": "a"}', "k").json()["code"] for each in callers] == ["a0", "a1"]


def test_twin_calls_at_the_same_moment_create_one_thing(transactional_db, desk_user):
    answers = at_once(4, lambda: post(desk_user, '{"code": "a"}', "k").json())

    assert answers == [{"code": "a0"}] * 4
    assert Retailer.objects.count() == 1


@pytest.mark.parametrize("headers", [{}, {"Idempotency-Key": "k"}])
@pytest.mark.parametrize("body", ["null", "[]", '["text"]', '"text"', "1", "true"])
def test_a_body_that_is_not_an_object_is_refused(desk_user, body, headers):
    response = api_for(desk_user).post("/api/notes/", body, content_type="application/json", headers=headers)

    assert (response.status_code, response.json()["error"]["code"]) == (400, "invalid")
    assert "must be a JSON object" in response.json()["error"]["message"]


@pytest.mark.parametrize(("body", "kind"), [("", ""), ("null", "application/json"), ("{}", "text/plain")])
def test_a_write_that_takes_no_input_ignores_its_body_and_replays(desk_user, body, kind):
    keys = [{}, {"Idempotency-Key": "k"}, {"Idempotency-Key": "k"}]

    answers = [api_for(desk_user).generic("DELETE", "/api/notes/", body, kind, headers=key) for key in keys]

    assert [each.status_code for each in answers] == [204] * 3
    assert [each.get("Idempotent-Replayed") for each in answers] == [None, None, "true"]


def test_a_method_named_like_a_part_of_the_view_is_not_allowed(desk_user):
    assert api_for(desk_user).generic("USER", "/api/notes/").status_code == 405
