import django_filters as filters
from django.utils import timezone

from portal.jobs.models import Delivery, Job
from portal.jobs.models.jobs import JobQuerySet
from portal.jobs.registry import TASKS


def _tasks() -> list[tuple[str, str]]:
    return sorted(((task.name, task.label) for task in TASKS.values()), key=lambda choice: choice[1])


class JobFilter(filters.FilterSet):
    state = filters.ChoiceFilter(label="Status", choices=[("stuck", "Stuck"), *Job.State.choices], method="in_state")
    task = filters.ChoiceFilter(label="Job", choices=_tasks)

    def in_state(self, jobs: JobQuerySet, name: str, state: str) -> JobQuerySet:
        return jobs.stuck(timezone.now()) if state == "stuck" else jobs.filter(state=state)


class DeliveryFilter(filters.FilterSet):
    state = filters.ChoiceFilter(label="Status", choices=Delivery.State.choices)
