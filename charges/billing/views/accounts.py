from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST

from charges.approvals import subjects
from charges.approvals.queries import pending_about
from charges.approvals.wording import WAITING
from charges.billing import operations
from charges.billing.documents import exports
from charges.billing.forms.payments import CreditSupportForm, RefundForm
from charges.billing.forms.periods import DayForm, DaysForm
from charges.billing.models import Account
from charges.billing.queries.balances import open_invoices, owed_refunds, standing_of, written_off_invoices
from charges.billing.queries.positions import AGES, position_of, positions_of, total_debt
from charges.billing.queries.reminders import waiting_reminders
from charges.billing.queries.statements import default_start, statement_of
from charges.billing.roles import BOTH_SIDES, FINANCE
from portal.accounts.access import UserRequest, acting, allow, wholesaler_of
from portal.core.inputs import Arguments
from portal.core.money import format_pence, to_pounds
from portal.core.pages import bind, done, form_page


@allow(*BOTH_SIDES)
def aged_debt(request: UserRequest) -> HttpResponseBase:
    form = DayForm.with_defaults(request.GET, day=timezone.localdate())
    day = form.chosen()["day"]
    positions = positions_of(Account.objects.visible_to(request.user), day)
    if "csv" in request.GET and form.valid_or_refuse():
        return exports.aged_debt_download(positions, day)
    context = {
        "title": "Statements",
        "form": form,
        "day": day,
        "positions": positions,
        "total": total_debt(positions),
        "ages": AGES,
    }
    return render(request, "billing/aged_debt.html", context)


@allow(*BOTH_SIDES)
def exposure(request: UserRequest) -> HttpResponse:
    positions = positions_of(Account.objects.visible_to(request.user), timezone.localdate())
    return render(request, "billing/exposure.html", {"title": "Statements", "positions": positions})


@allow(*BOTH_SIDES)
def statement(request: UserRequest, account_id: int) -> HttpResponseBase:
    account, today = Account.objects.find(request.user, pk=account_id), timezone.localdate()
    form = DaysForm.with_defaults(request.GET, first=default_start(today), last=today)
    shown = statement_of(account, **form.chosen())
    if "csv" in request.GET and form.valid_or_refuse():
        return exports.statement_download(shown)
    if "pdf" in request.GET and form.valid_or_refuse():
        return exports.statement_pdf_download(shown, timezone.now())
    position = position_of(account, today)
    context = {
        "title": f"Statement: {account.retailer if request.user.wholesaler_id else account.wholesaler}",
        "account": account,
        "form": form,
        "statement": shown,
        "position": position,
        "owed_refunds": [(each, -each.unallocated_pence) for each in owed_refunds(account)],
        "unpaid": [(invoice, standing_of(invoice, today)) for invoice in open_invoices(account)],
        "written_off": written_off_invoices(account),
        "approvals": pending_about(request.user, subjects.account(account.pk)),
        "reminder": account.reminders.first(),
        "waiting_reminders": waiting_reminders([account], today)
        if request.user.is_finance and position.is_late
        else [],
    }
    return render(request, "billing/statement.html", context)


@allow(*FINANCE)
@require_POST
def send_statement(request: UserRequest, account_id: int) -> HttpResponse:
    account = Account.objects.find(request.user, pk=account_id)
    operations.send_statement(account=account, **DaysForm(request.POST).valid_or_refuse(), **acting(request))
    return done(request, f"The statement is on its way to {account.retailer.email}.", account)


@allow(*FINANCE)
@require_POST
def remind(request: UserRequest, account_id: int) -> HttpResponse:
    account = Account.objects.find(request.user, pk=account_id)
    operations.send_reminder(account=account, anyway="anyway" in request.POST, **acting(request))
    return done(request, f"A reminder is on its way to {account.retailer.email}.", account)


@allow(*FINANCE)
@require_POST
def apply_credit(request: UserRequest, account_id: int) -> HttpResponse:
    account = Account.objects.find(request.user, pk=account_id)
    pence = operations.apply_credit(account=account, **acting(request))
    return done(request, f"{format_pence(pence)} has been set against the oldest invoices.", account)


@allow(*FINANCE)
def refund(request: UserRequest, account_id: int) -> HttpResponse:
    account = Account.objects.find(request.user, pk=account_id)
    unused = position_of(account, timezone.localdate()).debt.credit_pence

    def save(data: Arguments) -> HttpResponse:
        refund = operations.record_refund(account=account, **data, **acting(request))
        return done(request, "The refund has been recorded." if refund.pk else f"{WAITING} Do not pay it yet.", account)

    return form_page(
        request,
        bind(RefundForm, request, initial={"amount": to_pounds(unused)}),
        save=save,
        title=f"Record a refund to {account.retailer}",
        lede=f"The account has {format_pence(unused)} of unused credit. Record it before you pay it through the bank, "
        "as a large one needs a second person.",
        submit="Record the refund",
        back_url=account.get_absolute_url(),
    )


@allow(*FINANCE)
def credit_support(request: UserRequest) -> HttpResponse:
    def save(data: Arguments) -> HttpResponse:
        operations.set_credit_support(wholesaler=wholesaler_of(request.user), **data, **acting(request))
        return done(request, "The credit support has been saved.", "billing:exposure")

    initial = {}
    accounts = Account.objects.visible_to(request.user)
    if (code := request.GET.get("retailer", "")).isprintable() and (
        held := accounts.filter(retailer__code=code).first()
    ):
        initial = {"retailer": code, "amount": to_pounds(held.credit_support_pence), "note": held.credit_support_note}
    form = bind(CreditSupportForm, request, initial=initial)
    return form_page(request, form, save=save, title="Set credit support", back_url=reverse("billing:exposure"))
