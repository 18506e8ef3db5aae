from datetime import date, datetime, time, timedelta

from django.db.models import QuerySet
from django.utils import timezone

from portal.accounts.models import User
from workorders.models import Visit


def visits_between(user: User, first: date, *, days: int) -> QuerySet[Visit]:
    start, end = (timezone.make_aware(datetime.combine(first + timedelta(n), time.min)) for n in (0, days))
    return Visit.objects.visible_to(user).filter(starts_at__gte=start, starts_at__lt=end)
