import threading
from queue import Empty

import pytest

from multiplexncp.support.threads import as_finished


@pytest.mark.parametrize("error", [TimeoutError, Empty])
def test_an_error_that_looks_like_a_wait_reaches_the_caller(error):
    caught = []

    def task():
        raise error

    def call():
        try:
            list(as_finished([task], 2))
        except error:
            caught.append(error)

    caller = threading.Thread(target=call, daemon=True)  # so that a wait without end fails this test alone
    caller.start()
    caller.join(30)
    assert caught == [error]
