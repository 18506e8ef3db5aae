from charges.tariffs.forms.facts import FactsForm, facts_in_words, field_for

__all__ = ["FactsForm", "facts_in_words", "field_for"]
