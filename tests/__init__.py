import os
from pathlib import Path

# numba's cache has no lock: two processes that save different signatures of one kernel at once can
# cross their entries. So each worker has its own, which the servers that it starts inherit.
if worker := os.environ.get("PYTEST_XDIST_WORKER"):
    shared = os.environ.get("NUMBA_CACHE_DIR") or Path(__file__).with_name("__pycache__")
    os.environ["NUMBA_CACHE_DIR"] = str(Path(shared, worker))
