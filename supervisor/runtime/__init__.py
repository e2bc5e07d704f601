"""Everything that touches a bus."""
