import subprocess
import sys

SCRIPT = """
import gc
from numba.core.dispatcher import Dispatcher
from solar_engine import Analysis, read_table
from solar_engine.analysis.registry import DEFAULT_METHODS
from solar_engine.analysis.running.warm_up import warm_up
from solar_engine.simulation.samples import SAMPLES

def loaded():
    kernels = [x for x in gc.get_objects() if isinstance(x, Dispatcher)]
    return {(x.__name__, signature) for x in kernels for signature in x.signatures}

warm_up(DEFAULT_METHODS)
before = loaded()
for sample in (x for x in SAMPLES if x.outcome.family == "gaussian"):
    Analysis(target=sample.response).run(read_table(sample.path))
assert before and loaded() == before, loaded() - before
"""


def test_nothing_is_left_to_compile_while_a_main_method_is_timed():
    subprocess.run([sys.executable, "-c", SCRIPT], check=True)
