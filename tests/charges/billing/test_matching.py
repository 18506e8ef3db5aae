from datetime import date
from types import SimpleNamespace

import pytest

from charges.billing import operations
from charges.billing.books import check_books
from charges.billing.models import Payment
from charges.billing.queries.balances import outstanding_pence
from charges.billing.queries.document_sets import MAX_SEARCHED, only_set_for
from charges.billing.queries.matching import Matcher
from charges.billing.queries.suggestions import advice_on
from portal.accounts.models import Retailer
from portal.core.errors import RefusalError
from tests.fixtures.billing import at, bill, credit, pay
from tests.fixtures.parties import make_party

ACT = {"actor": None, "now": at(2022, 8, 1)}


def left(*documents):
    return [outstanding_pence(each) for each in documents]


@pytest.fixture
def note(wholesaler, retailer):
    """£48 of unused credit, on an invoice that had been paid."""
    paid = bill(wholesaler, retailer, "500")
    pay(wholesaler, 60000, paid.number, on=date(2022, 7, 7))
    return credit(paid, 4000).credit_note


class TestThePayer:
    @pytest.mark.parametrize(
        ("payer", "words"),
        [
            ("WEIR UTILITIES LTD", ""),
            ("Weir Utilities (sp", ""),
            ("WEIR", ""),
            ("", "FPI WEIR UTILITIES "),
            ("BACS", "WEIRUTILITIES "),
        ],
    )
    def test_another_retailer_makes_it_wait(self, invoice, other_retailer, payer, words):
        payment = pay(invoice.wholesaler, 27960, words + invoice.number, payer=payer)
        assert (payment.retailer, left(invoice)) == (None, [27960])
        assert advice_on(payment).why_waiting == (
            "It names AFF-INV-000001, issued to Brook Retail (specimen), "
            "but seems to be from Weir Utilities (specimen)."
        )

    @pytest.mark.parametrize("payer", ["", "BROOK RETAIL LIMITED", "AN AGENT", "WEI", "WEIRD PAYMENTS"])
    def test_anybody_else_does_not(self, invoice, other_retailer, payer):
        assert pay(invoice.wholesaler, 27960, invoice.number, payer=payer).retailer == invoice.retailer

    def test_a_longer_name_is_not_the_retailer_whose_name_it_starts_with(self, invoice):
        make_party(Retailer, "north", "Brook Retail North")
        assert pay(invoice.wholesaler, 1, invoice.number, payer="BROOK RETAIL NORTH").retailer is None
        assert pay(invoice.wholesaler, 1, invoice.number, payer="BROOK RETAIL").retailer == invoice.retailer

    def test_a_name_that_finance_matched_is_that_retailers_until_it_pays_for_two(self, invoice, other_retailer):
        def arrives(reference):
            return pay(invoice.wholesaler, 5, reference, payer="Acme Treasury")

        operations.match_payment(payment=arrives("JUNE"), retailer=other_retailer, **ACT)
        doubtful = arrives(invoice.number)
        assert doubtful.retailer is None
        operations.match_payment(payment=doubtful, retailer=invoice.retailer, **ACT)
        assert arrives(invoice.number).retailer == invoice.retailer

    def test_finance_can_say_whose_it_is_whoever_paid(self, invoice, other_retailer):
        pay(invoice.wholesaler, 27960, invoice.number, payer=other_retailer.name, retailer=invoice.retailer)
        assert left(invoice) == [0]

    def test_a_name_and_an_amount_without_a_number_only_suggest(self, invoice):
        assert pay(invoice.wholesaler, 27960, "JUNE", payer="BROOK RETAIL").retailer is None


class TestCreditNotes:
    @pytest.mark.parametrize("words", ["{invoice} LESS {note}", "{note} {invoice}", "{invoice}", "{note}"])
    def test_a_payment_net_of_one_settles_both(self, note, words):
        invoice = bill(note.wholesaler, note.retailer, "200")
        pay(note.wholesaler, 19200, words.format(invoice=invoice.number, note=note.number))
        assert (left(invoice, note), check_books()) == ([0, 0], [])

    @pytest.mark.parametrize(("pence", "after"), [(24000, [0, -4800]), (10000, [9200, 0])])
    def test_one_that_is_named_is_used_as_far_as_the_money_falls_short(self, note, pence, after):
        invoice = bill(note.wholesaler, note.retailer, "200")
        pay(note.wholesaler, pence, f"{invoice.number} {note.number}")
        assert left(invoice, note) == after

    def test_one_alone_with_no_amount_to_agree_waits(self, note):
        payment = pay(note.wholesaler, 100, note.number)
        assert "names a credit note but no invoice" in advice_on(payment).why_waiting
        with pytest.raises(RefusalError, match="Choose an invoice too"):
            operations.match_payment(payment=payment, retailer=note.retailer, invoices=[note], **ACT)

    def test_its_number_is_not_read_as_an_invoices(self, wholesaler, retailer):
        for kind, number in (("invoice", "N1"), ("credit-note", "CN1")):
            operations.continue_series(wholesaler=wholesaler, document_type=kind, next_number=number, **ACT)
        note = credit(bill(wholesaler, retailer, "5"), 100).credit_note
        assert Matcher([wholesaler]).documents_in("CN1") == [note]


class TestOnePaymentForMany:
    def test_the_amount_finds_the_invoices_that_the_reference_had_no_room_for(self, wholesaler, retailer):
        invoices = [bill(wholesaler, retailer, price) for price in ("10", "20", "40", "80")]
        pay(wholesaler, 13200, f"{invoices[0].number} AFF")
        assert left(*invoices) == [0, 0, 4800, 0]

    def test_where_two_sets_fit_only_what_is_named_is_settled(self, wholesaler, retailer):
        invoices = [bill(wholesaler, retailer, price) for price in ("5", "10", "20", "30")]
        pay(wholesaler, 4200, invoices[0].number)
        assert left(*invoices) == [0, 1200, 2400, 3600]

    @pytest.mark.parametrize(("count", "found"), [(MAX_SEARCHED, 2), (MAX_SEARCHED + 1, 0)])
    def test_the_search_is_bounded_but_the_whole_balance_is_always_found(self, count, found):
        documents = [SimpleNamespace(pk=n, outstanding_pence=2**n, is_credit_note=False) for n in range(count)]
        assert len(only_set_for(2 ** (count - 1) + 1, documents)) == found
        assert only_set_for(2**count - 1, documents) == documents

    def test_each_further_row_of_a_file_costs_one_query(self, invoice, django_assert_num_queries):
        matcher, wholesaler = Matcher([invoice.wholesaler]), invoice.wholesaler
        matcher.match(wholesaler, amount_pence=1, reference=invoice.number, payer="AGENT")
        with django_assert_num_queries(1):
            assert matcher.match(wholesaler, amount_pence=2, reference=invoice.number, payer="AGENT").documents


class TestSuggestions:
    def test_they_are_ranked_and_give_their_evidence(self, invoice, other_retailer):
        theirs = bill(invoice.wholesaler, other_retailer, "10")
        payment = pay(invoice.wholesaler, 27960, theirs.number, payer="BROOK RETAIL")
        assert [(each.retailer.code, each.documents, each.evidence) for each in advice_on(payment).suggestions] == [
            (
                "brook",
                [invoice],
                ["The payer's name is theirs.", "The amount is what is outstanding on AFF-INV-000001."],
            ),
            ("weir", [theirs], ["The reference names AFF-INV-000002."]),
        ]

    @pytest.mark.parametrize(
        ("reference", "is_suggested"),
        [("INV 1", True), ("000001", True), ("PAY AFF-INV-00000", True), ("1 JULY", False), ("INV 11", False)],
    )
    def test_part_of_a_number_is_evidence(self, invoice, reference, is_suggested):
        found = advice_on(pay(invoice.wholesaler, 5, reference)).suggestions
        assert [each.documents for each in found] == [[invoice]] * is_suggested

    def test_a_payer_is_remembered_for_as_long_as_the_match_stands(self, wholesaler, retailer, other_retailer):
        first, second = (pay(wholesaler, 5, payer=name) for name in ("BR OPS", "br ops"))
        operations.match_payment(payment=first, retailer=retailer, **ACT)
        assert [each.retailer for each in advice_on(second).suggestions] == [retailer]
        operations.split_payment(payment=first, shares={other_retailer: 5}, reason="Wrong", **ACT)
        assert [each.retailer for each in advice_on(second).suggestions] == [other_retailer]
        operations.reverse_payment(payment=first, reason="Bounced", **ACT)
        assert advice_on(second).suggestions == []

    def test_a_set_of_invoices_counts_only_beside_other_evidence(self, wholesaler, retailer):
        first, _, third = (bill(wholesaler, retailer, price) for price in ("10", "20", "40"))
        assert advice_on(pay(wholesaler, 6000)).suggestions == []
        assert advice_on(pay(wholesaler, 6000, payer="BROOK")).suggestions[0].documents == [first, third]


class TestTypedAfterTheBank:
    @pytest.fixture
    def banked(self, invoice):
        return pay(invoice.wholesaler, 27960, f"BGC BROOK {invoice.number}", key="bank:1", from_bank=True)

    @pytest.mark.parametrize(
        ("day", "pence", "reference", "is_same"),
        [
            (15, 27960, "aff inv 000001", True),
            (25, 27960, "AFF-INV-000001", True),
            (14, 27960, "AFF-INV-000001", False),
            (26, 27960, "AFF-INV-000001", False),
            (20, 27961, "AFF-INV-000001", False),
            (20, 27960, "", False),
        ],
    )
    def test_within_five_days_it_is_the_same_payment(self, banked, day, pence, reference, is_same):
        assert (pay(banked.wholesaler, pence, reference, on=date(2022, 7, day)) == banked) is is_same
        assert Payment.objects.count() == 2 - is_same

    def test_unless_that_was_reversed(self, banked, invoice):
        operations.reverse_payment(payment=banked, reason="Bounced", returned_on=date(2022, 7, 21), **ACT)
        assert pay(banked.wholesaler, 27960, invoice.number, on=date(2022, 7, 22)) != banked

    def test_a_second_row_from_the_bank_is_a_second_payment(self, banked):
        assert pay(banked.wholesaler, 27960, banked.reference, key="bank:2", from_bank=True) != banked

    def test_it_gives_the_banks_its_retailer_but_is_never_another_retailers(self, wholesaler, retailer, other_retailer):
        banked = pay(wholesaler, 500, "JUNE", key="bank:1", from_bank=True)
        typed = pay(wholesaler, 500, "JUNE", retailer=retailer)
        assert (typed, typed.retailer) == (banked, retailer)
        assert pay(wholesaler, 500, "JUNE", retailer=other_retailer) != banked
