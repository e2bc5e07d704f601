"""What is done with a drive at a desk: checking, reporting, exporting and watching it live."""
