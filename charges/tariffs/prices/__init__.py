"""The pricing interface, which `manage.py price` and the API share: a case in, a result out."""

from charges.tariffs.prices.cases import PriceList

__all__ = ["PriceList"]
