from django.apps import AppConfig


class WorkOrdersConfig(AppConfig):
    name = "workorders"
    verbose_name = "Requests"

    def ready(self) -> None:
        from charges.billing import sources
        from charges.supply import panels
        from charges.tariffs import publication
        from charges.tariffs import sources as past_work
        from portal.accounts.operations import on_person_changed
        from workorders.charge_source import WorkOrderCharges
        from workorders.operations.leavers import hand_back_work
        from workorders.past_work import PastWorkOrders
        from workorders.publication_checks import request_faults
        from workorders.tasks import retry_after_publication
        from workorders.views.detail import supply_point_panel

        sources.register(WorkOrderCharges())
        past_work.register(PastWorkOrders())
        publication.before_publish(request_faults)
        publication.on_publish(retry_after_publication)
        panels.register(supply_point_panel)
        on_person_changed(hand_back_work)
