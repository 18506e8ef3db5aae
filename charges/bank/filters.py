import django_filters as filters
from django.db.models import Q, QuerySet

from charges.bank.models import Transaction, TransactionState
from charges.billing.filters import IdFilter
from portal.core.filters import DateFilter

IN_STATE = {
    TransactionState.WAITING: Q(payment=None, set_aside=""),
    TransactionState.SET_ASIDE: ~Q(set_aside=""),
    TransactionState.RECEIPT: Q(payment__isnull=False, amount_pence__gt=0),
    TransactionState.RETURN: Q(payment__reverses__isnull=False),
    TransactionState.REFUND: Q(payment__isnull=False, payment__reverses=None, amount_pence__lt=0),
}


class TransactionFilter(filters.FilterSet):
    q = filters.CharFilter(label="Reference or name", method="search")
    first = DateFilter(label="From", field_name="day", lookup_expr="gte")
    last = DateFilter(label="To", field_name="day", lookup_expr="lte")
    state = filters.ChoiceFilter(label="Status", method="in_state", choices=TransactionState.choices)

    class Meta:
        model = Transaction
        fields = ["q", "first", "last", "state"]

    def search(self, rows: QuerySet[Transaction], _: str, text: str) -> QuerySet[Transaction]:
        return rows.filter(Q(reference__icontains=text) | Q(payer__icontains=text))

    def in_state(self, rows: QuerySet[Transaction], _: str, state: str) -> QuerySet[Transaction]:
        return rows.filter(IN_STATE[TransactionState(state)])


class ApiTransactionFilter(TransactionFilter):
    statement = IdFilter(label="The id of a statement that shows it", field_name="lines__statement")
