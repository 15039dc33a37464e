"""`python -m ciliasym` is the `ciliasym` command."""

from ciliasym._cli.app import main

if __name__ == "__main__":
    main()
