from django.http import HttpResponse

from charges.approvals.wording import WAITING
from charges.billing import operations
from charges.billing.forms.write_offs import WriteOffForm
from charges.billing.models import Invoice
from charges.billing.queries.balances import balances_of
from charges.billing.roles import FINANCE
from portal.accounts.access import UserRequest, acting, allow
from portal.core.inputs import Arguments
from portal.core.money import format_pence, to_pounds
from portal.core.pages import bind, done, form_page


@allow(*FINANCE)
def write_off(request: UserRequest, invoice_id: int) -> HttpResponse:
    invoice = balances_of(Invoice.objects.find(request.user, pk=invoice_id))
    unpaid = max(invoice.outstanding_pence - invoice.disputed_pence, 0)

    def save(data: Arguments) -> HttpResponse:
        entry = operations.write_off_debt(invoice=invoice, **data, **acting(request))
        return done(
            request, f"{format_pence(entry.amount_pence)} has been written off." if entry.pk else WAITING, invoice
        )

    return form_page(
        request,
        bind(WriteOffForm, request, initial={"amount": to_pounds(unpaid)}),
        save=save,
        title=f"Write off {invoice.number}",
        lede=f"{format_pence(unpaid)} is unpaid and undisputed. What you write off goes to bad debts, shows on the "
        "retailer's statement and is no longer chased. The VAT summary does not change.",
        submit="Write it off",
        danger=True,
        back_url=invoice.get_absolute_url(),
    )


@allow(*FINANCE)
def recover(request: UserRequest, invoice_id: int) -> HttpResponse:
    invoice = balances_of(Invoice.objects.find(request.user, pk=invoice_id))

    def save(data: Arguments) -> HttpResponse:
        entry = operations.recover_debt(invoice=invoice, **data, **acting(request))
        return done(request, f"{format_pence(-entry.amount_pence)} has been recovered.", invoice)

    return form_page(
        request,
        bind(WriteOffForm, request, initial={"amount": to_pounds(invoice.written_off_pence)}),
        save=save,
        title=f"Recover the debt on {invoice.number}",
        lede=f"{format_pence(invoice.written_off_pence)} is written off. What you recover is settled from the "
        "account's unused payments and credit. Any more is owed, and chased, again.",
        submit="Recover it",
        back_url=invoice.get_absolute_url(),
    )
