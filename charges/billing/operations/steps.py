from contextlib import AbstractContextManager
from datetime import datetime

from charges.billing.models import Step, StepFailure
from portal.accounts.models import Wholesaler
from portal.core.isolation import isolated


class StepRun:
    """One run of a step for a wholesaler. Its failures replace those of the run before."""

    def __init__(self, wholesaler: Wholesaler, step: Step, now: datetime) -> None:
        self.failures: list[StepFailure] = []
        self._fields, self._now = {"wholesaler": wholesaler, "step": step}, now
        StepFailure.objects.filter(**self._fields).delete()

    def attempt(self, subject: str) -> AbstractContextManager[None]:
        """Records an error in the block against `subject`, and carries on. The block makes its own transactions."""

        def keep(cause: str) -> None:
            self.failures.append(StepFailure.objects.create(**self._fields, subject=subject, cause=cause, at=self._now))

        return isolated(subject, on_failure=keep, atomic=False)
