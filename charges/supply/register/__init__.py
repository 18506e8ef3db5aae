"""The rules of the register that need no database: SPIDs, dated history, and what reads mean."""
