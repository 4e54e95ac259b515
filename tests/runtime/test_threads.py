from threadpoolctl import threadpool_info, threadpool_limits

from solar_engine.runtime.threads import serial_blas


def blas_threads():
    return {x["num_threads"] for x in threadpool_info() if x["user_api"] == "blas"}


def test_blas_stays_serial_until_the_last_of_overlapping_users_leaves():
    first, second = serial_blas(), serial_blas()
    with threadpool_limits(2, user_api="blas"):
        before = blas_threads()
        first.__enter__()
        second.__enter__()
        first.__exit__(None, None, None)
        during = blas_threads()
        second.__exit__(None, None, None)
        assert (during, blas_threads()) == ({1}, before)
