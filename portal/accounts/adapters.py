"""Where Sluice differs from django-allauth's defaults."""

from allauth.account.adapter import DefaultAccountAdapter
from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from allauth.socialaccount.models import SocialLogin
from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone

from portal.accounts import audit
from portal.accounts.mail import send_email
from portal.accounts.models import User
from portal.accounts.operations import password_link

HIDDEN_MESSAGES = ("account/messages/logged_in.txt",)


class AccountAdapter(DefaultAccountAdapter):
    error_messages = DefaultAccountAdapter.error_messages | {
        "email_password_mismatch": "That email address and password do not match.",
        "too_many_login_attempts": "There have been too many failed attempts. Wait five minutes, then try again.",
    }

    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False

    def send_password_reset_mail(self, user: User, email: str, context: dict[str, object]) -> None:
        if not user.is_program:
            send_email(
                to=[user.email],
                subject="Choose a new password for Sluice",
                template="accounts/email/password_reset.txt",
                context={"person": user, "link": password_link(user), "days": settings.PASSWORD_RESET_TIMEOUT // 86400},
                wholesaler=user.wholesaler,
            )

    def is_reauthentication_required(self, **kwargs: object) -> bool:
        # Someone who only ever uses single sign-on has nothing to confirm with until their second factor is set up.
        can_confirm = bool(self.get_reauthentication_methods(self.request.user))
        return can_confirm and super().is_reauthentication_required(**kwargs)

    def get_password_change_redirect_url(self, request: HttpRequest) -> str:
        return reverse("accounts:profile")

    def add_message(
        self, request: HttpRequest, level: int, message_template: str = "", *args: object, **kw: object
    ) -> None:
        if message_template not in HIDDEN_MESSAGES:
            super().add_message(request, level, message_template or None, *args, **kw)

    def post_login(self, request: HttpRequest, user: User, **kwargs: object) -> HttpResponse:
        audit.record("user.signed_in", f"{user} signed in.", about=user, actor=user, now=timezone.now())
        return super().post_login(request, user, **kwargs)


class SingleSignOnAdapter(DefaultSocialAccountAdapter):
    def pre_social_login(self, request: HttpRequest, sociallogin: SocialLogin) -> None:
        """Lets in only someone already invited, whose address the provider has verified and may vouch for."""
        domains = sociallogin.provider.app.settings["domains"]
        verified = [each.email.lower() for each in sociallogin.email_addresses if each.verified]
        vouched_for = [email for email in verified if email.rpartition("@")[2] in domains]
        person = User.objects.people().filter(email__in=vouched_for, is_active=True).first()
        if not person or (sociallogin.is_existing and sociallogin.user != person):
            messages.error(request, "That account has not been invited to Sluice. Ask your organisation's admin.")
            raise ImmediateHttpResponse(redirect("account_login"))
        if not sociallogin.is_existing:
            sociallogin.user = person
            sociallogin.save(request, connect=True)
