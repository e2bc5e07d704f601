"""Guards an unmodified stack, between its bus and the car's. docs/gateway.md is the manual."""
