"""The REST API and its schema."""

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "portal.accounts.api.authentication.ApiKeyAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["portal.accounts.api.permissions.HasRole"],
    "DEFAULT_THROTTLE_CLASSES": ["portal.accounts.api.throttle.CallsPerMinute"],
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_PAGINATION_CLASS": "portal.core.api.pagination.CursorPages",
    "DEFAULT_PARSER_CLASSES": ["portal.core.api.json.JSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["portal.core.api.json.JSONRenderer"],
    "DEFAULT_METADATA_CLASS": None,
    "DEFAULT_SCHEMA_CLASS": "portal.accounts.api.schema.Schema",
    "EXCEPTION_HANDLER": "portal.core.api.errors.handle_exception",
    "URL_FORMAT_OVERRIDE": None,
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}

SPECTACULAR_SETTINGS = {
    "TITLE": "Sluice API",
    "VERSION": "1",
    "DESCRIPTION": (
        "Send a key as `Authorization: Bearer …`. Money is a decimal string in pounds. "
        "Lists come in pages: follow `next` until it is null."
    ),
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "COMPONENT_SPLIT_REQUEST": True,
    "SERVE_INCLUDE_SCHEMA": False,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "AUTHENTICATION_WHITELIST": ["portal.accounts.api.authentication.ApiKeyAuthentication"],
    "POSTPROCESSING_HOOKS": ["drf_spectacular.hooks.postprocess_schema_enums", "portal.core.api.schema.add_errors"],
    "ENUM_NAME_OVERRIDES": {
        "AdjustmentKind": "workorders.models.Adjustment.Kind",
        "ApprovalKind": "charges.approvals.models.ApprovalKind",
        "ApprovalState": "charges.approvals.models.Approval.State",
        "BankStatementFormat": "charges.bank.models.StatementFormat",
        "BankTransactionState": "charges.bank.models.TransactionState",
        "SetAsideReason": "charges.bank.models.SetAsideReason",
        "DeferralReason": "workorders.models.DeferralReason",
        "RequestState": "workorders.states.State",
        "ReadType": "charges.supply.models.ReadType",
        "UploadState": "portal.files.models.Upload.State",
        "ChargeKind": "charges.billing.models.Kind",
        "CreditKind": "charges.billing.models.CreditKind",
        "CreditState": "charges.billing.models.CreditRequest.State",
        "DisputeState": "charges.billing.models.Dispute.State",
        "DocumentType": "charges.billing.models.DocumentType",
        "ManualChargeState": "charges.billing.models.ManualCharge.State",
        "VatTreatment": "charges.billing.models.VatTreatment",
        "PriceStatus": ["priced", "quote_required", "refused", "invalid"],
        "TariffKind": "charges.tariffs.models.YearKind",
        "ReadStatus": "charges.supply.models.ReadStatus",
        "Role": "portal.accounts.roles.Role",
    },
}
