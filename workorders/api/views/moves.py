"""One route for each action in the table that the pages use, and the routes for messages and files."""

from collections.abc import Callable

from django.http import FileResponse, HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.exceptions import PermissionDenied
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from portal.accounts.access import acting
from portal.accounts.api.base import takes
from portal.core.inputs import Arguments
from portal.files.downloads import download
from workorders.actions import CORRECT_VISIT, Action
from workorders.api.serializers.orders import EventSerializer, WorkOrderSerializer
from workorders.api.views.base import RequestsView
from workorders.documents import quotation_pdf
from workorders.forms.messages import AttachmentsInput, MessageInput
from workorders.models import Attachment, Quotation, Visit, WorkOrder
from workorders.moves import Move, roles_for
from workorders.operations import add_message
from workorders.queries.lists import READERS


def view_for(action: Action) -> Callable[..., HttpResponseBase]:
    who = ", ".join(role.label.lower() for role in action.roles)

    class ActionView(RequestsView):
        roles = action.roles

        @takes(action.form, summary=action.label, description=f"For: {who}.", responses=WorkOrderSerializer)
        def post(self, request: Request, reference: str) -> Response:
            order = self.order(reference)
            action.operation(order=order, **self.arguments(order=order, user=self.user), **acting(request))
            return self.show(reference)

    return ActionView.as_view()


class CorrectVisitView(RequestsView):
    roles = CORRECT_VISIT.roles

    @takes(CORRECT_VISIT.form, responses=WorkOrderSerializer)
    def post(self, request: Request, visit_id: int) -> Response:
        """Corrects the record of a visit. Any difference in the price goes on the next invoice."""
        visit = Visit.objects.find(self.user, pk=visit_id)
        arguments = self.arguments(order=visit.order, user=self.user, visit=visit)
        CORRECT_VISIT.operation(order=visit.order, **arguments, **acting(request))
        return self.show(visit.order.reference)


class AddMessageView(RequestsView):
    def add(self, order: WorkOrder, message: Arguments) -> Response:
        event = add_message(order=order, **message, **acting(self.request))
        return Response(EventSerializer(event).data, 201)


class MessagesView(AddMessageView):
    roles = roles_for(Move.MESSAGE)

    @takes(MessageInput, responses={201: EventSerializer})
    def post(self, request: Request, reference: str) -> Response:
        """Sends a message that both sides see."""
        return self.add(self.order(reference), self.arguments())


class NotesView(AddMessageView):
    roles = roles_for(Move.NOTE)

    @takes(MessageInput, responses={201: EventSerializer})
    def post(self, request: Request, reference: str) -> Response:
        """Adds a note that no retailer sees."""
        return self.add(self.order(reference), {**self.arguments(), "internal": True})


class AttachmentsView(AddMessageView):
    roles = roles_for(Move.MESSAGE)
    parser_classes = [MultiPartParser]

    @takes(AttachmentsInput, responses={201: EventSerializer})
    def post(self, request: Request, reference: str) -> Response:
        """Attaches one or more files."""
        order, message = self.order(reference), self.arguments()
        if message.get("internal") and not self.user.has_role(*roles_for(Move.NOTE)):
            raise PermissionDenied("Only the wholesaler's staff keep internal files.")
        return self.add(order, message)


class AttachmentView(RequestsView):
    roles = READERS

    @extend_schema(
        responses={(200, kind): OpenApiTypes.BINARY for kind in ("application/pdf", "image/jpeg", "image/png")}
    )
    def get(self, request: Request, attachment_id: int) -> FileResponse:
        """Downloads an attachment."""
        attachment = Attachment.objects.find(self.user, pk=attachment_id)
        return download(attachment.file, attachment.name)


class QuotationPdfView(RequestsView):
    roles = READERS

    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    def get(self, request: Request, quotation_id: int) -> FileResponse:
        """Downloads a quotation."""
        quotation = Quotation.objects.find(self.user, pk=quotation_id)
        return download(quotation_pdf(quotation), f"{quotation}.pdf")
