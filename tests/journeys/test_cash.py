"""One month's cash, from the bank's statements to a reconciliation that comes to nil."""

from playwright.sync_api import expect

from charges.billing.books import check_books
from charges.billing.models import Account, Payment
from charges.billing.queries.balances import outstanding_pence
from tests.fixtures.billing import bill
from tests.fixtures.browser import press

FIRST_STATEMENT = """Date,Name,Reference,Amount,Balance
18/07/2022,BROOK RETAIL,AFF-INV-000001,1200.00,11200.00
19/07/2022,WEIR UTILITIES,JUNE WATER,240.00,11440.00
20/07/2022,SHARED SERVICES LTD,GROUP PAYMENT,1360.00,12800.00
"""
SECOND_STATEMENT = """Date,Name,Reference,Amount,Balance
20/07/2022,SHARED SERVICES LTD,GROUP PAYMENT,1360.00,12800.00
22/07/2022,BROOK RETAIL,UNPAID AFF-INV-000001,-1200.00,11600.00
26/07/2022,WEIR UTILITIES,REFUND WEIR JULY,-1000.00,10600.00
29/07/2022,,TRANSFER TO DEPOSIT,-5000.00,5600.00
"""


def import_statement(page, text, new_rows):
    page.goto("/payments/")
    press(page, "Import a bank statement", "link")
    page.get_by_label("Your file").set_input_files(
        {"name": "bank.csv", "mimeType": "text/csv", "buffer": text.encode()}
    )
    press(page, "Check the file")
    press(page, f"Import {new_rows} rows")


def test_a_months_cash_reconciles(page_for, wholesaler, retailer, other_retailer, finance_user, second_finance_user):
    bills = ((retailer, "1000"), (other_retailer, "200"), (retailer, "300"))
    invoices = [bill(wholesaler, each, pounds) for each, pounds in bills]
    finance, approver = page_for(finance_user), page_for(second_finance_user)
    main = finance.get_by_role("main")

    import_statement(finance, FIRST_STATEMENT, 3)
    finance.goto(Payment.objects.get(amount_pence=24000).get_absolute_url())
    press(finance, f"Match to {other_retailer}")

    finance.goto(Payment.objects.get(amount_pence=136000).get_absolute_url())
    press(finance, "Move or split", "link")
    for number, (each, pounds) in enumerate(((retailer, "360"), (other_retailer, "1000")), start=1):
        finance.get_by_label(f"Retailer {number}").select_option(each.code)
        finance.get_by_label(f"Share {number}").fill(pounds)
    finance.get_by_label("Reason").fill("By their remittance advice.")
    press(finance, "Save the shares")
    assert [outstanding_pence(each) for each in invoices] == [0, 0, 0]

    finance.goto(Account.objects.get(retailer=other_retailer).get_absolute_url())
    press(finance, "Record a refund", "link")
    finance.get_by_label("Date paid").fill("2022-07-25")
    finance.get_by_label("Reference").fill("WEIR JULY")
    press(finance, "Record the refund")
    press(finance, f"A refund of £1,000.00 to {other_retailer}", "link")
    expect(main).to_contain_text("You asked for this")
    expect(finance.get_by_role("button", name="Approve")).to_have_count(0)
    approver.goto("/finance/")
    press(approver, "1 thing is waiting for a second person", "link")
    press(approver, f"A refund of £1,000.00 to {other_retailer}", "link")
    press(approver, "Approve")

    import_statement(finance, SECOND_STATEMENT, 3)
    assert [outstanding_pence(each) for each in invoices] == [120000, 0, 0]

    finance.goto("/payments/")
    press(finance, "Reconciliation", "link")
    finance.locator("#waiting").get_by_role("checkbox").last.check()
    finance.locator("#waiting").get_by_role("combobox").select_option("other")
    press(finance, "Set aside the ticked rows")
    expect(finance.locator(".stat strong")).to_have_text(["£5,600.00", "£600.00", "0", "£0.00"])
    assert check_books() == []
