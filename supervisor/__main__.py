"""`python -m dbw_supervisor` is the `dbw-supervisor` program."""

from .cli.main import main

if __name__ == "__main__":
    main()
