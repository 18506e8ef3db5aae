from django.core.mail import EmailMessage

from portal.jobs.console_mail import ConsoleBackend


def test_the_console_names_an_attachment_and_leaves_standard_output_alone(capsys):
    message = EmailMessage("Invoice 1", "It is attached.", to=["a@example.com"], attachments=[("1.pdf", b"%PDF", None)])

    ConsoleBackend().send_messages([message])

    assert capsys.readouterr() == (
        "",
        "Email to a@example.com\nSubject: Invoice 1\nAttached: 1.pdf\n\nIt is attached.\n",
    )
