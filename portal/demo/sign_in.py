from django.contrib.auth.backends import ModelBackend
from django.http import HttpRequest

from portal.accounts.models import User
from portal.demo.people import PASSWORD, SIGN_INS


class DemoBackend(ModelBackend):
    """Lets the made-up people in with the printed password. Settings install it only in the demo."""

    def authenticate(
        self,
        request: HttpRequest | None,
        username: str | None = None,
        password: str | None = None,
        **credentials: str,
    ) -> User | None:
        email = (credentials.get("email") or username or "").lower()
        if password != PASSWORD or all(each.email != email for each in SIGN_INS):
            return None
        return User.objects.filter(email=email, is_active=True).first()
