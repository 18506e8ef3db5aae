from django import forms

from portal.core.inputs import Input


class WebhookForm(Input):
    url = forms.URLField(label="Address", max_length=500, assume_scheme="https", help_text="A public https:// address.")
    description = forms.CharField(max_length=200, required=False)


class ChangeWebhookForm(WebhookForm):
    is_active = forms.BooleanField(
        label="Send events", required=False, help_text="Events that happen while it is paused are not kept."
    )
    new_secret = forms.BooleanField(
        label="Replace the signing secret", required=False, help_text="The old one stops being used at once."
    )
