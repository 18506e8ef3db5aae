import re
import time

from allauth.mfa.totp.internal.auth import format_hotp_value, hotp_value
from django.core import mail
from playwright.sync_api import expect

from tests.fixtures.browser import accessibility_faults
from tests.fixtures.jobs import wait_until

PASSWORD = "correct horse battery"


def test_a_new_retailer_goes_from_its_invitation_to_two_factor_and_a_working_key(
    worker, page_for, wholesaler_admin, settings
):
    settings.SLUICE_TWO_FACTOR_ROLES = ["retailer_admin"]
    staff = page_for(wholesaler_admin)
    staff.goto("/retailers/new/")
    answers = {"Legal name": "Mere Retail", "Code": "mere", "Address": "2 Way", "Postcode": "ZZ2 2ZZ"}
    answers |= {"Billing email address": "bills@example.com", "Their admin's name": "Mere Admin"}
    for label, answer in (answers | {"Their admin's email address": "admin@mere.example"}).items():
        staff.get_by_label(label, exact=True).fill(answer)
    staff.get_by_role("button", name="Add and invite").click()
    wait_until(lambda: mail.outbox)

    page, faults = page_for(), []

    def press(name):
        faults.extend(accessibility_faults(page))
        page.get_by_role("button", name=name).click()

    page.goto(re.search(r"/accounts/\S+", mail.outbox[0].body)[0])
    for field in page.locator("input[type=password]").all():
        field.fill(PASSWORD)
    press("Save and sign in")
    page.get_by_label("Password").fill(PASSWORD)
    press("Confirm")
    secret = page.get_by_label("Authenticator secret").input_value()
    page.get_by_label("Authenticator code").fill(format_hotp_value(hotp_value(secret, int(time.time()) // 30)))
    press("Activate")
    expect(page.get_by_label("Unused codes")).to_be_visible()
    faults += accessibility_faults(page)

    page.get_by_role("link", name="API keys").click()
    page.get_by_role("link", name="Create a key").click()
    page.get_by_label("Name", exact=True).fill("Our CRM")
    press("Create the key")
    key = page.get_by_label("Our CRM").input_value()

    program = page_for()
    assert program.request.get("/api/v1/me/", headers={"Authorization": f"Bearer {key}"}).json()["retailer"] == "mere"
    assert faults == []


def test_the_api_reference_draws_from_local_files_under_the_content_policy(page_for, live_server):
    page, fetched = page_for(), []
    page.on("request", lambda request: fetched.append(request.url))

    page.goto("/api/v1/docs/")
    page.locator(".opblock-tag").first.click()
    page.locator(".opblock-summary").first.click()

    expect(page.get_by_text("The key is missing, unknown or revoked.")).to_be_visible()
    assert accessibility_faults(page) == []
    assert [url for url in fetched if not url.startswith((live_server.url, "data:"))] == []
