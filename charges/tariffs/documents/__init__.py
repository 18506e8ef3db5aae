"""Pure work on the engine's tariff documents: changing, copying and comparing them. Nothing here is stored."""
