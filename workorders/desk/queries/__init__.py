from workorders.desk.queries.choices import assignees_for, facts_asked, newest_tariffs, published_years, work_services
from workorders.desk.queries.listing import count_label, for_listing
from workorders.desk.queries.performance import COMPLETED_STANDARD, OPEN_STANDARD, Scores, performance
from workorders.desk.queries.search import matching_orders, search
from workorders.desk.queries.visits import visits_between

__all__ = [
    "COMPLETED_STANDARD",
    "OPEN_STANDARD",
    "Scores",
    "assignees_for",
    "count_label",
    "facts_asked",
    "for_listing",
    "matching_orders",
    "newest_tariffs",
    "performance",
    "published_years",
    "search",
    "visits_between",
    "work_services",
]
