"""MNV against PyMOL. Run `make benchmark`, or see `python -m benchmarks --help`."""
