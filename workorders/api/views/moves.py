"""One route for each action in the table that the pages use, and the routes for messages and files."""

from typing import Any

from django.http import FileResponse
from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.exceptions import PermissionDenied
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from portal.files.downloads import download
from workorders.actions import Action
from workorders.api.serializers import moves
from workorders.api.serializers.orders import EventSerializer, WorkOrderSerializer
from workorders.api.views.base import RequestsView
from workorders.documents import quotation_pdf
from workorders.models import Attachment, Quotation, Visit, WorkOrder
from workorders.moves import Move, roles_for
from workorders.operations import add_message, correct_visit
from workorders.queries.lists import READERS


def view_for(action: Action) -> Any:
    body = moves.body_of(action.slug)
    who = ", ".join(role.label.lower() for role in action.roles)

    class ActionView(RequestsView):
        roles = action.roles

        @extend_schema(summary=action.label, description=f"For: {who}.", request=body, responses=WorkOrderSerializer)
        def post(self, request: Request, reference: str) -> Response:
            order = self.order(reference)
            action.operation(order=order, actor=self.user, now=timezone.now(), **self.body(body))
            return self.show(reference)

    return ActionView.as_view()


class CorrectVisitView(RequestsView):
    roles = roles_for(Move.CORRECT_VISIT)

    @extend_schema(request=moves.VisitCorrectionSerializer, responses=WorkOrderSerializer)
    def post(self, request: Request, visit_id: int) -> Response:
        """Corrects the record of a visit. A price that this changes is credited and billed again."""
        visit = Visit.objects.find(self.user, pk=visit_id)
        details = self.body(moves.VisitCorrectionSerializer)
        correct_visit(order=visit.order, visit=visit, actor=self.user, now=timezone.now(), **details)
        return self.show(visit.order.reference)


class SayingView(RequestsView):
    def say(self, order: WorkOrder, **message: Any) -> Response:
        event = add_message(order=order, actor=self.user, now=timezone.now(), **message)
        return Response(EventSerializer(event).data, 201)


class MessagesView(SayingView):
    roles = roles_for(Move.MESSAGE)

    @extend_schema(request=moves.MessageSerializer, responses={201: EventSerializer})
    def post(self, request: Request, reference: str) -> Response:
        """Sends a message that both sides see."""
        return self.say(self.order(reference), **self.body(moves.MessageSerializer))


class NotesView(SayingView):
    roles = roles_for(Move.NOTE)

    @extend_schema(request=moves.MessageSerializer, responses={201: EventSerializer})
    def post(self, request: Request, reference: str) -> Response:
        """Adds a note that no retailer sees."""
        return self.say(self.order(reference), internal=True, **self.body(moves.MessageSerializer))


class AttachmentsView(SayingView):
    roles = roles_for(Move.MESSAGE)
    parser_classes = [MultiPartParser]

    @extend_schema(request=moves.NewAttachmentSerializer, responses={201: EventSerializer})
    def post(self, request: Request, reference: str) -> Response:
        """Attaches a file."""
        order, message = self.order(reference), self.body(moves.NewAttachmentSerializer)
        if message["internal"] and not self.user.has_role(*roles_for(Move.NOTE)):
            raise PermissionDenied("Only the wholesaler's staff keep internal files.")
        return self.say(order, files=[message.pop("file")], **message)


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
