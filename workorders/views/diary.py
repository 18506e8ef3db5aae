"""What the desk's Visits page shows: the week, and the work that is waiting for a place in it."""

from collections import Counter
from datetime import date

from django.utils import timezone

from portal.accounts.access import UserRequest, wholesaler_of
from workorders.actions import ACTIONS
from workorders.forms.desk import DiaryForm
from workorders.forms.visits import BookVisitForm
from workorders.models import Visit
from workorders.queries.context import calendar_for
from workorders.queries.diary import Diary
from workorders.queries.listing import count_label
from workorders.queries.progress import quotation_needed
from workorders.queries.unbooked import first_uncovered, requests_to_book, why_uncovered
from workorders.views.detail import find_order

SHOWN = 20
VISIT_ACTIONS = ("record-visit", "move-visit", "reassign-visit", "cancel-visit")


def diary_context(request: UserRequest, monday: date, counts: Counter[date]) -> dict[str, object]:
    user, today, diary = request.user, timezone.localdate(), Diary(request.user, monday, request.GET.get("page"))
    to_book, uncovered = requests_to_book(user), first_uncovered(wholesaler_of(user).pk, today, SHOWN + 1)
    asked = DiaryForm(request.GET)
    asked.is_valid()
    context: dict[str, object] = {
        "today": today,
        "monday": monday,
        "booking_day": max(monday, calendar_for(wholesaler_of(user)).add(today, 1)),
        "diary": diary,
        "columns": [(day, counts[day]) for day in diary.days],
        "to_book": list(to_book.prefetch_related("supply_point__premises")[:SHOWN]),
        "to_book_count": count_label(to_book.order_by()),
        "uncovered": uncovered[:SHOWN],
        "uncovered_count": f"{SHOWN}+" if uncovered[SHOWN:] else len(uncovered),
    }
    if reference := asked.cleaned_data.get("book"):
        return context | _booking(request, diary, reference)
    if visit_id := asked.cleaned_data.get("visit"):
        return context | _selection(request, diary, visit_id)
    return context


def _booking(request: UserRequest, diary: Diary, reference: str) -> dict[str, object]:
    order = find_order(request, reference)
    if not ACTIONS["book-visit"].is_open_to(order, request.user):
        return {"unbookable": order}
    is_anybody_free = diary.offer_slots(order, timezone.now())
    form = BookVisitForm(order=order, user=request.user)
    return {
        "order": order,
        "booking": form,
        "quotation_needed": quotation_needed(order),
        "is_anybody_free": is_anybody_free,
    }


def _selection(request: UserRequest, diary: Diary, visit_id: int) -> dict[str, object]:
    visit = Visit.objects.find(request.user, pk=visit_id)
    context: dict[str, object] = {"order": visit.order, "selected": visit}
    if not visit.is_booked:
        return context
    diary.offer_takers(visit)
    slugs = VISIT_ACTIONS[1:] if visit.days[0] > timezone.localdate() else VISIT_ACTIONS
    actions = [ACTIONS[slug] for slug in slugs if ACTIONS[slug].is_open_to(visit.order, request.user)]
    return context | {"visit_actions": actions, "trouble": why_uncovered(visit, diary.rota)}
