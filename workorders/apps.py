from django.apps import AppConfig
from django.db.models.signals import post_migrate


class WorkOrdersConfig(AppConfig):
    name = "workorders"
    verbose_name = "Requests"

    def ready(self) -> None:
        from charges.billing import sources
        from charges.supply import panels, watchers
        from charges.tariffs import publication
        from charges.tariffs import sources as past_work
        from portal.accounts.operations import on_person_changed
        from workorders.charge_source import WorkOrderCharges
        from workorders.operations.estimating import estimate_after_migrating
        from workorders.operations.leavers import hand_back_work
        from workorders.operations.rechecking import queue_recheck
        from workorders.past_work import PastWorkOrders
        from workorders.publication_checks import request_faults
        from workorders.queries.to_price import open_requests
        from workorders.tasks import retry_after_publication
        from workorders.views.detail import supply_point_panel

        sources.register(WorkOrderCharges())
        past_work.register(PastWorkOrders())
        publication.before_publish(request_faults)
        publication.must_price(open_requests)
        publication.on_publish(retry_after_publication)
        panels.register(supply_point_panel)
        watchers.register(queue_recheck)
        post_migrate.connect(estimate_after_migrating, sender=self)
        on_person_changed(hand_back_work)
