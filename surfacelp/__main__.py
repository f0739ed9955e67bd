"""`python -m surfacelp` is the same program as `surfacelp`."""

from surfacelp.cli import main

if __name__ == "__main__":
    main(prog_name="surfacelp")
