from rest_framework import serializers
from rest_framework.generics import RetrieveAPIView

from portal.accounts.api.base import ApiView
from portal.accounts.api.permissions import caller
from portal.accounts.models import User
from portal.accounts.roles import EVERYONE, Role


class CallerSerializer(serializers.Serializer[User]):
    name = serializers.CharField()
    wholesaler = serializers.CharField(source="wholesaler.code", allow_null=True)
    retailer = serializers.CharField(source="retailer.code", allow_null=True)
    roles = serializers.ListField(child=serializers.ChoiceField(Role.choices))


class MeView(ApiView, RetrieveAPIView[User]):
    """Whom the key acts for, and in what roles."""

    roles = (*EVERYONE, Role.TECHNICIAN)
    serializer_class = CallerSerializer
    filter_backends = ()

    def get_object(self) -> User:
        return caller(self.request)
