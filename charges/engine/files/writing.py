"""From a document to a tariff file."""

from datetime import time
from decimal import Decimal

from pydantic import BaseModel

from charges.engine.files import nodes, rate_sections
from charges.engine.schema.document import TariffDocument
from charges.engine.schema.facts import Choice
from charges.engine.schema.fields import plain
from charges.engine.schema.rules import ACTION_FIELDS, Condition, Rule, Table


def write_yaml(document: TariffDocument) -> str:
    """A file that `read_yaml` turns back into an equal document."""
    return nodes.emit(_data(document))


def _data(value: object) -> object:
    if isinstance(value, BaseModel):
        return _part(value)
    if isinstance(value, dict):
        return {key: _data(item) for key, item in value.items()}
    if isinstance(value, list):
        return _as_mapping(value) or [_data(item) for item in value]
    if isinstance(value, time):
        return value.isoformat("auto" if value.second or value.microsecond else "minutes")
    return plain(value) if isinstance(value, Decimal) else value


def _part(part: BaseModel) -> dict[str, object]:
    fields = type(part).model_fields
    # Compared as written, because 0.00 equals a default of 0 and must keep its places.
    said = {name: value for name, value in part if repr(value) != repr(fields[name].default)}
    data = {name: _data(value) for name, value in said.items() if name != "rates"}
    if isinstance(part, TariffDocument):
        data["rates"] = rate_sections.gather(part.rates)
        return {name: data[name] for name in fields if data.get(name)}
    if isinstance(part, Table):
        data["rows"] = [nodes.Row(row) for row in part.rows]
    if isinstance(part, Rule):
        del data["action"]
        opening: dict[str, object] = {key: data.pop(key) for key in ("each", "when", "unless") if key in data}
        return {**opening, part.action.value: data.pop(ACTION_FIELDS[part.action][0]), **data}
    return data


def _as_mapping(items: list[object]) -> dict[str, object]:
    """Conditions and choices read best as a mapping, unless a key comes twice."""
    mapping: dict[str, object] = {}
    for item in items:
        if isinstance(item, Condition):
            mapping[item.fact] = item.test
        elif isinstance(item, Choice):
            mapping[item.value] = {"label": item.label, "means": item.means} if item.means else item.label
    return mapping if len(mapping) == len(items) else {}
