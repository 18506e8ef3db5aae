from django.apps.registry import Apps
from django.db import migrations
from django.utils import timezone


def unassign_leavers(apps: Apps, schema_editor: object) -> None:
    """Unassigns the unfinished requests of people who had already left the desk."""
    users, event = apps.get_model("accounts.User").objects, apps.get_model("workorders.Event")
    unfinished = apps.get_model("workorders.WorkOrder").objects.exclude(state__in=["closed", "cancelled"])
    now = timezone.now()
    for person in users.filter(pk__in=unfinished.values("assignee")):
        theirs = unfinished.filter(assignee=person)
        if person.is_active and "desk" in person.roles and person.wholesaler_id:
            theirs = theirs.exclude(wholesaler=person.wholesaler_id)
        summary = f"To nobody: {person.name} is no longer on the desk."
        events = [
            event(order_id=pk, move="assigned", at=now, state=state, version=version, summary=summary, internal=True)
            for pk, state, version in theirs.values_list("pk", "state", "version")
        ]
        event.objects.bulk_create(events, batch_size=500)
        theirs.update(assignee=None)


class Migration(migrations.Migration):
    dependencies = [("workorders", "0006_released_requests")]

    operations = [migrations.RunPython(unassign_leavers, migrations.RunPython.noop)]
