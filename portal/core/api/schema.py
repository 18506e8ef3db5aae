"""Adds the errors that every route can give to the OpenAPI schema."""

from typing import Any

from portal.core.api.errors import CODES

ERROR = {
    "type": "object",
    "required": ["error"],
    "properties": {
        "error": {
            "type": "object",
            "required": ["code", "message", "fields"],
            "properties": {
                "code": {"type": "string", "enum": sorted({"refused", *CODES.values()})},
                "message": {"type": "string", "description": "What went wrong, in words fit to show a person."},
                "fields": {
                    "type": "object",
                    "description": "The messages for each field at fault.",
                    "additionalProperties": {"type": "array", "items": {"type": "string"}},
                },
            },
        }
    },
}
ON_ANY_CALL = {
    "400": "The call is not valid, or is refused.",
    "401": "The key is missing, unknown or revoked.",
    "403": "The key's roles do not allow this.",
    "404": "It does not exist, or belongs to another party.",
    "409": "It has changed, or cannot do this in its present state.",
    "429": "Too many calls. Wait for the seconds in `Retry-After`.",
}
ON_A_WRITE = {
    "413": "The body is too large.",
    "415": "The body is not of a type that this route takes.",
    "422": "The `Idempotency-Key` was used before, for another call.",
}


def add_errors(result: dict[str, Any], **_: object) -> dict[str, Any]:
    result.setdefault("components", {}).setdefault("schemas", {})["Error"] = ERROR
    for methods in result["paths"].values():
        for method, operation in methods.items():
            for status, description in (ON_ANY_CALL if method == "get" else ON_ANY_CALL | ON_A_WRITE).items():
                content = {"application/json": {"schema": {"$ref": "#/components/schemas/Error"}}}
                operation["responses"].setdefault(status, {"description": description, "content": content})
    return result
