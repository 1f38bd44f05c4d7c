"""Lets `python -m spp` stand for the `spp` command."""

from .cli import main

if __name__ == "__main__":
    main(prog_name="spp")
