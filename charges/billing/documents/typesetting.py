import json
from datetime import datetime
from pathlib import Path

import font_source_sans_pro

FONTS = Path(font_source_sans_pro.__file__).with_name("files")


def typeset(template: Path, data: object, timestamp: datetime) -> bytes:
    """A PDF that is the same on any machine. The data goes in as JSON, so that nobody's text is read as markup."""
    import typst  # Every command loads this module, and few need a typesetter.

    inputs, made = {"data": json.dumps(data)}, int(timestamp.timestamp())
    return typst.compile(template, font_paths=[FONTS], ignore_system_fonts=True, sys_inputs=inputs, timestamp=made)
