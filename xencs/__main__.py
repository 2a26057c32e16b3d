"""`python -m xencs` is the `xencs` command."""

from xencs.cli import main

if __name__ == "__main__":
    main()
