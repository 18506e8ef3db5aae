"""The facts that every tariff shares, and reading and wording the answers to them."""
