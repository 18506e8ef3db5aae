from django.urls import path

from workorders.actions import ACTIONS
from workorders.views import calendar, detail, home, moves, performance, queue, raising, technicians, triage, visits

app_name = "workorders"
urlpatterns = [
    path("home/", home.home, name="home"),
    path("requests/", queue.queue, name="queue"),
    path("queue/export/", queue.export, name="export"),
    path("queue/bulk/", queue.bulk, name="bulk"),
    path("search/", queue.search_page, name="search"),
    path("visits/", visits.visits, name="visits"),
    path("triage/", triage.next_request, name="triage"),
    path("triage/<str:reference>/", triage.one_request, name="triage-request"),
    path("technicians/", technicians.technicians, name="technicians"),
    path("technicians/<int:technician_id>/", technicians.technician, name="technician"),
    path("technicians/<int:technician_id>/working-days/", technicians.working_days, name="working-days"),
    path("absences/<int:absence_id>/remove/", technicians.remove, name="remove-absence"),
    path("performance/", performance.performance_page, name="performance"),
    path("requests/new/<str:spid>/", raising.choose, name="choose"),
    path("requests/new/<str:spid>/<str:service>/", raising.new, name="new"),
    path("requests/<str:reference>/", detail.detail, name="detail"),
    path("requests/<str:reference>/message/", detail.message, name="message"),
    *(path(f"requests/<str:reference>/{slug}/", moves.page_for(each), name=slug) for slug, each in ACTIONS.items()),
    path("visits/<int:visit_id>/correct/", moves.correct_a_visit, name="correct-visit"),
    path("attachments/<int:attachment_id>/", detail.attachment, name="attachment"),
    path("quotations/<int:quotation_id>/pdf/", detail.quotation, name="quotation"),
    path("business-days/", calendar.calendar, name="calendar"),
    path("business-days/<int:non_working_day_id>/remove/", calendar.remove_day, name="remove-day"),
]
