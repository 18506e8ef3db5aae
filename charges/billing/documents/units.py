"""A tariff's units as the codes of UN/ECE Recommendation 20."""

import unicodedata

ONE = "C62"
CODES = {
    "MTQ": ("m3", "cubic metre"),
    "LTR": ("l", "litre"),
    "MAL": ("megalitre",),
    "MTR": ("m", "metre"),
    "KMT": ("km", "kilometre"),
    "MTK": ("m2", "square metre"),
    "KGM": ("kg", "kilogram"),
    "TNE": ("tonne",),
    "MIN": ("minute",),
    "HUR": ("hour",),
    "DAY": ("day",),
    "WEE": ("week",),
    "MON": ("month",),
    "QAN": ("quarter",),
    "ANN": ("year",),
}
BY_NAME = {name: code for code, names in CODES.items() for name in names}


def unit_code(unit: str) -> str:
    """Whatever is only counted, such as a sample, a meter or a pound of rateable value, is “one”."""
    name = unicodedata.normalize("NFKC", unit).lower().strip()
    return BY_NAME.get(name.removesuffix("s"), ONE)
