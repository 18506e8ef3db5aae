from charges.tariffs.documents.uplift import Uplift
from charges.tariffs.operations.drafts import copy_year, discard_draft, import_draft, start_correction, start_mend
from charges.tariffs.operations.editing import (
    add_part,
    amend_correction,
    apply_uplift,
    confirm_examples,
    import_rates,
    move_part,
    remove_part,
    replace_draft,
    save_part,
    set_amounts,
    undo_edit,
)
from charges.tariffs.operations.first_year import start_from_template
from charges.tariffs.operations.grids import save_list, save_table
from charges.tariffs.operations.loading import load_tariff, publish_document, publish_illustrative_copy
from charges.tariffs.operations.publishing import (
    approvers_of,
    publish_year,
    return_to_draft,
    seal_of,
    submit_for_approval,
)
from charges.tariffs.operations.rebilling import decide_rebilling
from charges.tariffs.operations.repricing import measure_impact
from charges.tariffs.queries.shipped import shipped_files

__all__ = [
    "Uplift",
    "add_part",
    "amend_correction",
    "apply_uplift",
    "approvers_of",
    "confirm_examples",
    "copy_year",
    "decide_rebilling",
    "discard_draft",
    "import_draft",
    "import_rates",
    "load_tariff",
    "measure_impact",
    "move_part",
    "publish_document",
    "publish_illustrative_copy",
    "publish_year",
    "remove_part",
    "replace_draft",
    "return_to_draft",
    "save_list",
    "save_part",
    "save_table",
    "seal_of",
    "set_amounts",
    "shipped_files",
    "start_correction",
    "start_from_template",
    "start_mend",
    "submit_for_approval",
    "undo_edit",
]
