"""One module per command, listed in `main`. Each imports what is heavy only when it runs."""
