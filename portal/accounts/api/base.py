"""What every API view is built on."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, TypeVar

from django.db.models import Model, QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import generics, viewsets
from rest_framework.exceptions import ValidationError
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Serializer

from portal.accounts.api.idempotency import run_once
from portal.accounts.api.permissions import caller
from portal.accounts.models import User
from portal.core.api.inputs import serializer_for
from portal.core.inputs import Arguments, Input

HandlerT = TypeVar("HandlerT", bound=Callable[..., object])


def takes(input_class: type[Input], *, in_query: bool = False, **schema: Any) -> Callable[[HandlerT], HandlerT]:
    """Names a handler's input, for the schema and for `arguments()`. The other keywords are `extend_schema`'s."""
    serializer = serializer_for(input_class)
    place: dict[str, Any] = {"parameters": [serializer]} if in_query else {"request": serializer}

    def mark(handler: HandlerT) -> HandlerT:
        vars(handler)["input"] = (serializer, in_query)
        return extend_schema(**place, **schema)(handler)

    return mark


# A docstring on these classes would become the description of every route that has none of its own.
class ApiView(generics.GenericAPIView[Any]):
    def initial(self, request: Request, *args: object, **kwargs: object) -> None:
        """Lets the caller in, and then puts any write behind its `Idempotency-Key`."""
        super().initial(request, *args, **kwargs)
        method = str(request.method).lower()
        self.handler = getattr(self, method, None) if method in self.http_method_names else None
        if self.handler and request.method not in SAFE_METHODS:
            setattr(self, method, partial(run_once, self.handler))

    @property
    def user(self) -> User:
        return caller(self.request)

    def arguments(self, **keywords: object) -> Arguments:
        """The operation's keywords, read by the input that the handler `takes`, whose form is given `keywords`."""
        serializer, in_query = self.handler.__dict__["input"]
        data = self.request.query_params if in_query else self.request.data
        if not isinstance(data, Mapping):
            raise ValidationError("The body must be a JSON object, with a name for each value.")
        return valid(serializer, data, is_partial=self.request.method == "PATCH", **keywords)


class ScopedViewSet(viewsets.ViewSetMixin, ApiView):
    def get_queryset(self) -> QuerySet[Any]:
        """The rows of `queryset` that the caller may see."""
        rows: Any = super().get_queryset()
        return rows.visible_to(self.request.user)

    def show(self, row: Model, status: int = 200) -> Response:
        """The row as it now stands, read again with whatever `queryset` adds to it."""
        return Response(self.get_serializer(self.get_queryset().get(pk=row.pk)).data, status)


def valid(
    serializer: type[Serializer[Any]], data: object, *, is_partial: bool = False, **keywords: object
) -> Arguments:
    checked = serializer(data=data, partial=is_partial, context={"input": keywords})
    checked.is_valid(raise_exception=True)
    return dict(checked.validated_data)
