"""MNV against PyMOL. Run `make benchmark`, or see `python -m benchmarks --help`."""

import os

# As the `mnv` command does, before NumPy loads.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
