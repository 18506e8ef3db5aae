from django.core.files.uploadedfile import SimpleUploadedFile

from tests.fixtures.requests import SUBMITTED, accepted
from workorders.operations import add_message


def test_a_second_click_is_ignored_but_another_file_of_the_same_size_is_kept(affinity_year, metered_point, desk_user):
    order = accepted(metered_point, "survey")
    first, second = b"%PDF-1.4 plan A", b"%PDF-1.4 plan B"

    for content in (first, first, second):
        files = [SimpleUploadedFile("plan.pdf", content)]
        add_message(order=order, text="The plan.", files=files, actor=desk_user, now=SUBMITTED)

    stored = []
    for attachment in order.attachments.all():
        with attachment.file.open("rb") as file:
            stored.append(file.read())
    assert stored == [first, second]
