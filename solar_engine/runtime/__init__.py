"""How work runs: arrays, compiling, threads, Dask workers and progress."""
