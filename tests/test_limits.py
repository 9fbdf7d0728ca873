import ctypes
import signal

from stepcheck.limits import remaining, time_limit


def spin():
    while True:
        try:
            sum(range(1000))
        except Exception:
            continue


def test_a_limit_stops_code_that_swallows_exceptions():
    with time_limit(0.02) as limit:
        spin()
    assert limit.expired


def test_an_inner_limit_leaves_the_outer_block_running():
    with time_limit(60) as outer:
        with time_limit(0.02) as inner:
            spin()
        left = remaining()
    assert inner.expired and not outer.expired and 0 < left < 60


def test_an_outer_limit_ends_the_inner_block_too():
    reached = False
    with time_limit(0.02) as outer:
        with time_limit(60) as inner:
            spin()
        reached = True
    assert outer.expired and not inner.expired and not reached


def test_no_timer_is_left_behind():
    with time_limit(60):
        pass
    assert signal.getitimer(signal.ITIMER_PROF)[0] == 0


def test_an_object_with_a_finaliser_is_never_left_half_made():
    finalised = []

    class Handle:
        def __init__(self):
            while remaining() > -0.03:
                pass
            self.made = True

        def __del__(self):
            finalised.append(hasattr(self, "made"))

    with time_limit(0.01) as limit:
        Handle()
        spin()
    assert limit.expired and finalised == [True]


def test_a_limit_that_runs_out_inside_ctypes_is_a_limit_too():
    class Endless:
        @classmethod
        def from_param(cls, value):
            while True:
                pass

    function = ctypes.PYFUNCTYPE(ctypes.c_int, Endless)(("Py_IsInitialized", ctypes.pythonapi))
    with time_limit(0.05) as limit:
        function(1)
    assert limit.expired
