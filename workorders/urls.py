from django.urls import path

from workorders.actions import ACTIONS
from workorders.views import calendar, detail, home, moves, my_day, performance, queue, raising, visits

app_name = "workorders"
urlpatterns = [
    path("home/", home.home, name="home"),
    path("requests/", queue.queue, name="queue"),
    path("queue/export/", queue.export, name="export"),
    path("queue/bulk/", queue.bulk, name="bulk"),
    path("search/", queue.search_page, name="search"),
    path("visits/", visits.visits, name="visits"),
    path("performance/", performance.performance_page, name="performance"),
    path("requests/new/<str:spid>/", raising.choose, name="choose"),
    path("requests/new/<str:spid>/<str:service>/", raising.new, name="new"),
    path("requests/<str:reference>/", detail.detail, name="detail"),
    path("requests/<str:reference>/message/", detail.message, name="message"),
    *(path(f"requests/<str:reference>/{slug}/", moves.page_for(each), name=slug) for slug, each in ACTIONS.items()),
    path("visits/<int:visit_id>/correct/", moves.correct_a_visit, name="correct-visit"),
    path("visits/<int:visit_id>/job-sheet/", my_day.job_sheet, name="job-sheet"),
    path("visits/<int:visit_id>/day-sheets/", my_day.job_sheet, {"whole_day": True}, name="day-sheets"),
    path("my-day/", my_day.my_day, name="my-day"),
    path("my-day/worker.js", my_day.offline_worker, name="my-day-worker"),
    path("my-day/<int:visit_id>/", my_day.my_visit, name="my-visit"),
    path("my-day/<int:visit_id>/arrive/", my_day.arrive, name="arrive"),
    path("photographs/<int:attachment_id>/", my_day.photograph, name="photograph"),
    path("attachments/<int:attachment_id>/", detail.attachment, name="attachment"),
    path("quotations/<int:quotation_id>/pdf/", detail.quotation, name="quotation"),
    path("business-days/", calendar.calendar, name="calendar"),
    path("business-days/<int:non_working_day_id>/remove/", calendar.remove_day, name="remove-day"),
]
