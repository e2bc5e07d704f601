"""Stage 2: beliefs and requests become the charts' inputs, then states. Its state is `States`."""
