"""The forms in which the desk settles which meter a request is about, and what is true of it."""

from portal.core.forms import LongTextField, TextField
from portal.core.readers import Identifier
from portal.core.wording import long_date
from workorders.forms.base import MoveForm
from workorders.forms.fields import RadioField
from workorders.operations.meters import REGISTER, REQUEST
from workorders.queries.meters import discrepancies_of, other_meters


class ChooseMeterForm(MoveForm):
    serial = TextField(Identifier(40), help_text="Of the meter that the request is about.")
    text = LongTextField(label="Note", required=False, help_text="The retailer will see this.")

    def prepare_page(self) -> None:
        meters = other_meters(self.order).items()
        choices = [(serial, f"{meter}, fitted on {long_date(meter.fitted_on)}") for serial, meter in meters]
        self.fields["serial"] = RadioField(label="The meter that it is about", choices=choices)


class SettleForm(MoveForm):
    right = RadioField(label="Which is right?", choices=[(REGISTER, "The register"), (REQUEST, "The request")])
    text = LongTextField(label="Note", required=False, help_text="The retailer will see this.")

    def prepare_page(self) -> None:
        found = discrepancies_of(self.order)
        registered, stated = (", ".join(getattr(each, side) for each in found) for side in ("registered", "stated"))
        choices = [(REGISTER, f"The register: {registered}"), (REQUEST, f"The request: {stated}. Correct the register")]
        self.fields["right"] = RadioField(label="Which is right?", choices=choices)
