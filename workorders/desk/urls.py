from django.urls import path

from workorders.desk.views import home, performance, queue, visits

urlpatterns = [
    path("home/", home.home, name="home"),
    path("requests/", queue.queue, name="queue"),
    path("queue/export/", queue.export, name="export"),
    path("queue/bulk/", queue.bulk, name="bulk"),
    path("search/", queue.search_page, name="search"),
    path("visits/", visits.visits, name="visits"),
    path("performance/", performance.performance_page, name="performance"),
]
