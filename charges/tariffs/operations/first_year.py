from datetime import datetime

from charges.tariffs.documents.first_year import Choices, first_year
from charges.tariffs.models import TariffYear
from charges.tariffs.operations.drafts import start_draft
from portal.accounts.models import User, Wholesaler


def start_from_template(*, wholesaler: Wholesaler, choices: Choices, actor: User | None, now: datetime) -> TariffYear:
    """A draft with the chosen services and their rules, in which every amount is still to be entered."""
    document = first_year(choices, wholesaler=wholesaler.code, wholesaler_name=wholesaler.name)
    return start_draft(wholesaler=wholesaler, document=document, summary="Made from the template", actor=actor, now=now)
