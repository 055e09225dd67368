"""`python -m lazysat`."""

from lazysat.cli import main

if __name__ == "__main__":
    main()
