"""A progress bar for long work."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress(label: str, total: int) -> Iterator[Callable[[int], None]]:
    """Gives a function to call with each count done. The bar shows only on a terminal."""
    if not sys.stderr.isatty():
        yield lambda done: None
        return
    from rich.console import Console
    from rich.progress import Progress

    bar = Progress(
        console=Console(stderr=True), transient=True, auto_refresh=False, redirect_stdout=False
    )
    with bar:
        task, stride, pending = bar.add_task(label, total=total), max(total // 100, 1), 0

        def advance(done: int) -> None:
            nonlocal pending
            pending += done
            if pending >= stride:
                bar.update(task, advance=pending, refresh=True)
                pending = 0

        yield advance
