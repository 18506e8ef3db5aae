from django.urls import path
from rest_framework.routers import SimpleRouter

from workorders.actions import ACTIONS
from workorders.api.views import desk, diary, moves, orders, reports, switches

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
    path("supply-points/<str:spid>/inherited-requests/", switches.InheritedRequestsView.as_view(), name="inherited"),
    path("visits/", desk.VisitsView.as_view(), name="visit-list"),
    path("visits/<int:visit_id>/correct/", moves.CorrectVisitView.as_view(), name="visit-correct"),
    path("visits/<int:visit_id>/report/", reports.ReportView.as_view(), name="visit-report"),
    path("visits/<int:visit_id>/job-sheet/", reports.JobSheetView.as_view(), name="job-sheet"),
    path("visits/<int:visit_id>/day-sheets/", reports.DaySheetsView.as_view(), name="day-sheets"),
    path("my-day/", reports.MyDayView.as_view(), name="my-day"),
    path("my-visits/<int:visit_id>/", reports.MyVisitView.as_view(), name="my-visit"),
    path("my-visits/<int:visit_id>/arrive/", reports.ArrivalView.as_view(), name="my-visit-arrive"),
    path("my-visits/<int:visit_id>/report/", reports.SendReportView.as_view(), name="my-visit-report"),
    path("my-visits/<int:visit_id>/photographs/", reports.AddPhotographsView.as_view(), name="my-visit-photographs"),
    path("photographs/<int:attachment_id>/", reports.PhotographView.as_view(), name="photograph"),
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
