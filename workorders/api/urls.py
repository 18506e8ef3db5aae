from django.urls import path
from rest_framework.routers import SimpleRouter

from workorders.actions import ACTIONS
from workorders.api.views import desk, diary, moves, orders

router = SimpleRouter(use_regex_path=False)
router.register("requests", orders.RequestViewSet, basename="request")

ONE = "requests/<str:reference>"

urlpatterns = [
    *router.urls,
    *(path(f"{ONE}/{slug}/", moves.view_for(action), name=f"request-{slug}") for slug, action in ACTIONS.items()),
    path(f"{ONE}/triage/", diary.TriageView.as_view(), name="request-triage"),
    path(f"{ONE}/free-slots/", diary.FreeSlotsView.as_view(), name="request-free-slots"),
    path(f"{ONE}/events/", orders.EventsView.as_view(), name="request-events"),
    path(f"{ONE}/estimate/", orders.RequestEstimateView.as_view(), name="request-estimate"),
    path(f"{ONE}/messages/", moves.MessagesView.as_view(), name="request-messages"),
    path(f"{ONE}/notes/", moves.NotesView.as_view(), name="request-notes"),
    path(f"{ONE}/attachments/", moves.AttachmentsView.as_view(), name="request-attachments"),
    path("attachments/<int:attachment_id>/", moves.AttachmentView.as_view(), name="attachment"),
    path("quotations/<int:quotation_id>/pdf/", moves.QuotationPdfView.as_view(), name="quotation-pdf"),
    path("estimates/", orders.SubmissionEstimateView.as_view(), name="estimates"),
    path("supply-points/<str:spid>/services/", orders.OfferedServicesView.as_view(), name="offered-services"),
    path("visits/", desk.VisitsView.as_view(), name="visit-list"),
    path("visits/<int:visit_id>/correct/", moves.CorrectVisitView.as_view(), name="visit-correct"),
    path("desk/assignees/", desk.AssigneesView.as_view(), name="assignees"),
    path("desk/accept/", desk.BulkAcceptView.as_view(), name="bulk-accept"),
    path("desk/assign/", desk.BulkAssignView.as_view(), name="bulk-assign"),
    path("desk/to-book/", diary.ToBookView.as_view(), name="to-book"),
    path("desk/to-reassign/", diary.ToReassignView.as_view(), name="to-reassign"),
    path("technicians/", diary.TechniciansView.as_view(), name="technician-list"),
    path("technicians/<int:technician_id>/working-days/", diary.WorkingDaysView.as_view(), name="working-days"),
    path("technicians/<int:technician_id>/absences/", diary.AbsencesView.as_view(), name="absence-list"),
    path("absences/<int:absence_id>/", diary.AbsenceView.as_view(), name="absence-detail"),
    path("performance/", desk.PerformanceView.as_view(), name="performance"),
]
