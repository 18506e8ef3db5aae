"""The ledger of charges; invoices, credit notes and payments."""
