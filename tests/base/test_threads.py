import os
import subprocess
import sys

SCRIPT = """
import threadpoolctl
from ciliasym._base.threads import serial_blas

with serial_blas():  # as in making a Filament, before anything has loaded SciPy
    pass
import scipy.linalg


def threads():
    found = threadpoolctl.threadpool_info()
    return {each["num_threads"] for each in found if each["user_api"] == "blas"}


threadpoolctl.threadpool_limits(2)
before = threads()
with serial_blas():
    assert threads() <= {1}, threads()
assert threads() == before
"""


def test_every_blas_is_limited_though_scipy_is_loaded_after_the_first_use():
    environment = os.environ | {"OMP_NUM_THREADS": "2"}
    done = subprocess.run([sys.executable, "-c", SCRIPT], env=environment, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
