from django.urls import path

from portal.accounts.views import keys, parties, people, profile

app_name = "accounts"
urlpatterns = [
    path("profile/", profile.profile, name="profile"),
    path("people/", people.people, name="people"),
    path("people/invite/", people.invite, name="invite"),
    path("people/<int:user_id>/", people.person, name="person"),
    path("people/<int:user_id>/invite/", people.invite_again, name="invite-again"),
    path("people/<int:user_id>/reset-two-factor/", people.reset_two_factor, name="reset-two-factor"),
    path("organisation/", parties.organisation, name="organisation"),
    path("retailers/", parties.retailers, name="retailers"),
    path("retailers/new/", parties.new_retailer, name="new-retailer"),
    path("retailers/<int:retailer_id>/invite/", parties.first_admin, name="first-admin"),
    path("api-keys/", keys.keys, name="keys"),
    path("api-keys/new/", keys.new_key, name="new-key"),
    path("api-keys/<int:api_key_id>/revoke/", keys.revoke_key, name="revoke-key"),
]
