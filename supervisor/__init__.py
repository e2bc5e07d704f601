"""A safety supervisor for Dataspeed drive-by-wire cars."""
