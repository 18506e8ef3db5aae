from django.conf import settings
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_POST

from charges.approvals import operations
from charges.approvals.filters import ApprovalFilter
from charges.approvals.forms import RejectApprovalForm
from charges.approvals.models import Approval
from charges.approvals.queries import approvals_for, may_reject, why_not_approver
from charges.approvals.registry import HANDLERS
from charges.approvals.roles import READERS
from charges.approvals.tables import HistoryTable, PendingTable
from portal.accounts.access import UserRequest, acting, allow
from portal.core.inputs import Arguments
from portal.core.pages import bind, done, form_page, list_page


@allow(*READERS)
def pending(request: UserRequest) -> HttpResponse:
    rows = approvals_for(request.user).pending().select_related("requested_by").order_by("id")
    limit = settings.SLUICE_SECOND_APPROVER_ABOVE
    return list_page(request, rows, table=PendingTable, template="approvals/list.html", title="Approvals", limit=limit)


@allow(*READERS)
def history(request: UserRequest) -> HttpResponse:
    return list_page(
        request,
        approvals_for(request.user).select_related("requested_by", "decided_by"),
        table=HistoryTable,
        filters=ApprovalFilter,
        template="approvals/list.html",
        title="Approvals",
        limit=settings.SLUICE_SECOND_APPROVER_ABOVE,
    )


@allow(*READERS)
def detail(request: UserRequest, approval_id: int) -> HttpResponse:
    approval, user = _find(request, approval_id), request.user
    handler = HANDLERS[approval.kind]
    context = {
        "title": approval.get_kind_display(),
        "approval": approval,
        "if_approved": handler.if_approved,
        "if_rejected": handler.if_rejected,
        "obstacle": why_not_approver(user, approval),
        "may_reject": may_reject(user, approval),
    }
    return render(request, "approvals/detail.html", context)


@allow(*READERS)
@require_POST
def approve(request: UserRequest, approval_id: int) -> HttpResponse:
    approval = operations.approve(approval=_find(request, approval_id), **acting(request))
    return done(request, "You have approved it.", approval)


@allow(*READERS)
def reject(request: UserRequest, approval_id: int) -> HttpResponse:
    approval = _find(request, approval_id)

    def save(data: Arguments) -> HttpResponse:
        operations.reject(approval=approval, **data, **acting(request))
        return done(request, "You have rejected it.", approval)

    return form_page(
        request,
        bind(RejectApprovalForm, request),
        save=save,
        title="Reject this",
        lede=f"{approval}. {HANDLERS[approval.kind].if_rejected}",
        submit="Reject it",
        danger=True,
        back_url=approval.get_absolute_url(),
    )


def _find(request: UserRequest, approval_id: int) -> Approval:
    return get_object_or_404(approvals_for(request.user), pk=approval_id)
