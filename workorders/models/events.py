from pathlib import PurePath
from typing import Self
from uuid import uuid4

from django.db import models
from django.urls import reverse

from portal.accounts.models import User
from portal.accounts.scoping import ModelT
from workorders.models.orders import PartOfOrderQuerySet, WorkOrder
from workorders.moves import Move
from workorders.states import State


class RejectionReason(models.TextChoices):
    INACCURATE = "inaccurate", "The details are inaccurate"
    DUPLICATE = "duplicate", "It is a duplicate"
    WRONG_PROCESS = "wrong_process", "It is the wrong process"
    AGAINST_POLICY = "against_policy", "It is against our policy"
    HOUSEHOLD = "household", "The premises are a household"
    NOT_OUR_AREA = "not_our_area", "It is not in our area"


class MaybeInternalQuerySet(PartOfOrderQuerySet[ModelT]):
    def for_retailer(self, retailer_id: int) -> Self:
        return super().for_retailer(retailer_id).filter(internal=False)


class Event(models.Model):
    """One entry on a request's timeline. With no actor, it is the system's own doing."""

    order = models.ForeignKey(WorkOrder, models.PROTECT, related_name="events")
    move = models.CharField(max_length=24, choices=Move)
    at = models.DateTimeField()
    actor = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+", db_index=False)
    state = models.CharField(max_length=24, choices=State, help_text="The request's state afterwards.")
    version = models.PositiveIntegerField(help_text="The request's version afterwards.")
    reason = models.CharField(max_length=24, blank=True, help_text="The code of a rejection or a deferral.")
    summary = models.TextField(blank=True, help_text="The particulars, in the system's words.")
    text = models.TextField(blank=True, help_text="What the person wrote.")
    internal = models.BooleanField(default=False)

    objects = MaybeInternalQuerySet.as_manager()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.get_move_display()


def stored_name(attachment: "Attachment", name: str) -> str:
    return f"requests/{attachment.order.reference}/{uuid4().hex}{PurePath(name).suffix.lower()}"


class Attachment(models.Model):
    order = models.ForeignKey(WorkOrder, models.PROTECT, related_name="attachments")
    event = models.ForeignKey(Event, models.PROTECT, related_name="attachments")
    file = models.FileField(upload_to=stored_name, max_length=200)
    name = models.CharField(max_length=200)
    content_type = models.CharField(max_length=40)
    size = models.PositiveIntegerField(help_text="In bytes.")
    internal = models.BooleanField(default=False)

    objects = MaybeInternalQuerySet.as_manager()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("workorders:attachment", args=[self.pk])
