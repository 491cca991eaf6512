"""Being stopped by `kill`, as a pipeline's time limit does it."""

from __future__ import annotations

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


class _Terminated(BaseException):
    """Not a SystemExit, which is caught wherever a plugin might raise one."""


def _raise(*_: object) -> None:
    raise _Terminated


@contextmanager
def tidy_termination() -> Iterator[None]:
    """SIGTERM still ends the process, but only after the block has cleaned up after itself."""
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGTERM) != signal.SIG_DFL:
        yield
        return
    signal.signal(signal.SIGTERM, _raise)
    is_terminated = False
    try:
        yield
    except _Terminated:
        is_terminated = True
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if is_terminated:
        signal.raise_signal(signal.SIGTERM)
