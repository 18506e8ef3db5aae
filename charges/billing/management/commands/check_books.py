from charges.billing.books import check_books
from charges.billing.models import Invoice
from portal.core.commands import SluiceCommand
from portal.core.errors import RefusalError
from portal.core.wording import count_of


class Command(SluiceCommand):
    help = "Re-adds every invoice from the ledger; checks numbering, and that nothing is billed twice or forgotten."

    def handle(self, **options: object) -> None:
        faults = check_books()
        for fault in faults:
            self.stdout.write(fault)
        if faults:
            raise RefusalError(f"The books have {count_of(len(faults), 'fault')}.")
        self.stdout.write(f"The books are in order. Documents checked: {Invoice.objects.count():,}.")
