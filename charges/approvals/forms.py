from portal.core.forms import LongTextField
from portal.core.inputs import Input


class RejectApprovalForm(Input):
    reason = LongTextField(max_length=2000, help_text="Whoever asked for it will see this. The retailer will not.")
