"""Stage 3: commands become targets, inside the policy. Its state is `Targets`."""
