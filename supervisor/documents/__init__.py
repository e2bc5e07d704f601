"""Reading users' YAML files."""
