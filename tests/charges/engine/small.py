"""A tiny invented tariff, to which a test adds what it is about."""

from textwrap import dedent

from charges.engine import compile_tariff, read_yaml

HEADING = """\
code: tiny
year: 2027-28
title: A tiny tariff
wholesaler: tiny
starts: 2027-04-01
ends: 2028-03-31
"""
RATES = """\
rates:
  - clause: 1
    columns: {abortive: abortive visit}
    rows:
      - [job, A job, 100, 40]
      - [extra, An extra, 10]
      - [water, Water, 1.2345, {unit: m³}]
      - [cheap, Cheap water, 0.5, {unit: m³}]
      - [standing, Standing charge, 1000, {unit: year}]
      - [rebate, Rebate, -0.125]
      - [special, Special work, on application]
      - [lost, A lost rate, missing]
      - [guess, A guessed rate, inferred 7.10]
      - [block, Block size, 366, {parameter: yes}]
"""
YEAR = {"from": "2027-04-01", "to": "2028-03-31"}
FEBRUARY = {"from": "2028-02-01", "to": "2028-02-29"}


def text_with(*rules, kind="work", more=""):
    """The file of a tariff with one service, `S`, that has these rules."""
    service = f"services:\n  - code: S\n    name: A service\n    kind: {kind}\n    rules:\n"
    return HEADING + RATES + service + "".join(f"      - {{{rule}}}\n" for rule in rules) + dedent(more)


def document_with(*rules, **options):
    return read_yaml(text_with(*rules, **options), references=False)


def tariff_with(*rules, **options):
    return compile_tariff(document_with(*rules, **options))
