"""Passwords, two-factor and single sign-on. Nobody signs up: people are invited."""

from django.core.exceptions import ImproperlyConfigured

from portal.settings.environment import SLUICE_DEMO, env

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["allauth.account.auth_backends.AuthenticationBackend"]
if SLUICE_DEMO:
    AUTHENTICATION_BACKENDS.insert(0, "portal.demo.sign_in.DemoBackend")

AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 12}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
]
PASSWORD_RESET_TIMEOUT = 3 * 24 * 3600
SESSION_COOKIE_AGE = env.int("SLUICE_SESSION_HOURS", 12) * 3600
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "/"

ACCOUNT_ADAPTER = "portal.accounts.adapters.AccountAdapter"
ACCOUNT_LOGIN_METHODS = {"email"}
ACCOUNT_SIGNUP_FIELDS = ["email*", "password1*", "password2*"]
ACCOUNT_USER_MODEL_USERNAME_FIELD = None
ACCOUNT_EMAIL_VERIFICATION = "none"
ACCOUNT_EMAIL_UNKNOWN_ACCOUNTS = False
ACCOUNT_LOGIN_ON_PASSWORD_RESET = True
ACCOUNT_REAUTHENTICATION_METHODS = ["password", "mfa"]
ACCOUNT_SESSION_REMEMBER = True
ACCOUNT_LOGOUT_REDIRECT_URL = "account_login"
# A whole office signs in from one address at nine o'clock.
ACCOUNT_RATE_LIMITS = {"login": "120/m/ip", "login_failed": "30/m/ip,5/5m/key", "reset_password": "20/m/ip,3/5m/key"}

MFA_SUPPORTED_TYPES = ["totp", "recovery_codes"]
MFA_TOTP_ISSUER = "Sluice"
MFA_TOTP_TOLERANCE = 1
# Only an admin sets someone's address, and the invitation proves it.
MFA_ALLOW_UNVERIFIED_EMAIL = True
SLUICE_TWO_FACTOR_ROLES = [role.strip() for role in env.list("SLUICE_TWO_FACTOR_ROLES", default=[])]

SOCIALACCOUNT_ADAPTER = "portal.accounts.adapters.SingleSignOnAdapter"
# A form that redirected to the provider would breach the content security policy's form-action.
SOCIALACCOUNT_LOGIN_ON_GET = True
SOCIALACCOUNT_PROVIDERS = {}
if _issuer := env.str("SLUICE_OIDC_ISSUER", ""):
    if not (_domains := [domain.strip().lower() for domain in env.list("SLUICE_OIDC_DOMAINS", default=[])]):
        raise ImproperlyConfigured("Set SLUICE_OIDC_DOMAINS to the email domains that the provider may vouch for.")
    SOCIALACCOUNT_PROVIDERS["openid_connect"] = {
        "OAUTH_PKCE_ENABLED": True,
        "APPS": [
            {
                "provider_id": "sso",
                "name": env.str("SLUICE_OIDC_NAME", "single sign-on"),
                "client_id": env.str("SLUICE_OIDC_CLIENT_ID"),
                "secret": env.str("SLUICE_OIDC_CLIENT_SECRET"),
                "settings": {
                    "server_url": _issuer,
                    "domains": _domains,
                    "verified_email": env.bool("SLUICE_OIDC_TRUST_EMAIL", False),
                },
            }
        ],
    }
