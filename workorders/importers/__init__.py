from workorders.importers.completed_work import CompletedWork
from workorders.importers.requests import Requests

__all__ = ["CompletedWork", "Requests"]
