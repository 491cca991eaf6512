"""The rate of students' pages for a generated class, on one core and on all of them."""

import argparse
import platform
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from generated_class import write_class, write_sets

import grader
from grader.course.cohort import read_cohort
from grader.reports.page_queue import PageQueue, usable_cores
from grader.submissions import ReadOptions


def seconds_for_pages(set_path, sheet, cores):
    """From marked results to pages on the disk, starting the workers included."""
    problem_set = grader.load(set_path)
    with tempfile.TemporaryDirectory() as scratch:
        queue = PageQueue(problem_set, Path(scratch), Path(scratch, "queue"), withhold=False)
        for result in read_cohort(problem_set, [sheet], ReadOptions()):
            queue.add(result)
        start = time.perf_counter()
        queue.render(lambda pages: None, cores)
        return time.perf_counter() - start


def in_new_process(*arguments):
    """So that no run is helped by what an earlier one cached."""
    with ProcessPoolExecutor(1) as pool:
        return pool.submit(seconds_for_pages, *arguments).result()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=1000)
    students = parser.parse_args().students
    print(
        f"{students:,} students, 30 parts; {platform.machine()}, Python {platform.python_version()}"
    )
    with tempfile.TemporaryDirectory() as folder:
        for name, set_path in write_sets(Path(folder)).items():
            sheet = write_class(set_path, Path(folder, "answers.csv"), students)
            for cores in sorted({1, usable_cores()}):
                seconds = in_new_process(set_path, sheet, cores)
                what = f"pages, {name}, {cores} core{'s' * (cores > 1)}"
                print(f"{what:<40}{students / seconds:,.0f} a second ({seconds:.1f} s)", flush=True)


if __name__ == "__main__":
    main()
