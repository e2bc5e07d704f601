"""Wire properties, model checker and fuzzer."""
