from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe

from charges.bank import operations
from charges.bank.filters import TransactionFilter
from charges.bank.forms import ChoosePaymentForm, SetAsideForm, SetAsideManyForm
from charges.bank.models import Statement, Transaction
from charges.bank.queries.candidates import candidates_for
from charges.bank.queries.coverage import Coverage
from charges.bank.queries.reconciliation import reconcile
from charges.bank.tables import LineTable, StatementTable, TransactionTable
from charges.billing.forms.periods import DayForm
from charges.billing.roles import FINANCE
from portal.accounts.access import UserRequest, acting, allow, wholesaler_of
from portal.core.inputs import Arguments
from portal.core.pages import bind, done, form_page, go_back, list_page
from portal.core.wording import count_of


@allow(*FINANCE)
@require_safe
def reconciliation(request: UserRequest) -> HttpResponse:
    form = DayForm.with_defaults(request.GET, day=timezone.localdate())
    context = {
        "title": "Payments",
        "form": form,
        "found": reconcile(wholesaler_of(request.user).pk, form.chosen()["day"]),
        "set_aside_form": SetAsideForm(),
    }
    return render(request, "bank/reconciliation.html", context)


@allow(*FINANCE)
@require_safe
def statement_list(request: UserRequest) -> HttpResponse:
    statements = Statement.objects.visible_to(request.user).annotate(row_count=Count("lines"))
    return list_page(
        request,
        statements.order_by("-last_day", "-pk"),
        table=StatementTable,
        template="bank/statements.html",
        title="Payments",
        gaps=Coverage(wholesaler_of(request.user).pk).gaps(),
    )


@allow(*FINANCE)
@require_safe
def statement_detail(request: UserRequest, statement_id: int) -> HttpResponse:
    statement = Statement.objects.find(request.user, pk=statement_id)
    return list_page(
        request,
        statement.lines.select_related("transaction__payment"),
        table=LineTable,
        template="bank/statement.html",
        title=str(statement),
        back_url=reverse("bank:statements"),
        back_label="Bank statements",
        statement=statement,
    )


@allow(*FINANCE)
@require_safe
def transaction_list(request: UserRequest) -> HttpResponse:
    return list_page(
        request,
        Transaction.objects.visible_to(request.user).select_related("payment").reverse(),
        table=TransactionTable,
        filters=TransactionFilter,
        title="The bank's rows",
        lede="Each is listed once, however many statements show it.",
        back_url=reverse("bank:statements"),
        back_label="Bank statements",
    )


@allow(*FINANCE)
def transaction_detail(request: UserRequest, transaction_id: int) -> HttpResponse:
    transaction = Transaction.objects.find(request.user, pk=transaction_id)
    candidates = candidates_for(transaction)

    def save(data: Arguments) -> HttpResponse:
        operations.match_transaction(transaction=transaction, **data, **acting(request))
        return done(request, f"{transaction} has been matched.", "bank:reconciliation")

    return form_page(
        request,
        bind(ChoosePaymentForm, request, transaction=transaction, candidates=candidates),
        save=save,
        template="bank/transaction.html",
        title=str(transaction),
        back_url=reverse("bank:reconciliation"),
        back_label="Reconciliation",
        transaction=transaction,
        lines=transaction.lines.select_related("statement"),
        has_candidates=bool(candidates),
        set_aside_form=SetAsideForm(),
    )


@allow(*FINANCE)
@require_POST
def set_aside(request: UserRequest) -> HttpResponse:
    form = bind(SetAsideManyForm, request, visible=Transaction.objects.visible_to(request.user))
    if not form.is_valid():
        return go_back(request, error=" ".join(str(errors[0]) for errors in form.errors.values()))
    operations.set_aside_transactions(**form.arguments(), **acting(request))
    return done(request, f"{count_of(len(form.cleaned_data['transactions']), 'row')} set aside.", "bank:reconciliation")


@allow(*FINANCE)
@require_POST
def reopen(request: UserRequest, transaction_id: int) -> HttpResponse:
    transaction = Transaction.objects.find(request.user, pk=transaction_id)
    operations.reopen_transaction(transaction=transaction, **acting(request))
    return done(request, "That has been undone.", transaction)
