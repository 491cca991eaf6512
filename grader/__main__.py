"""`python -m grader`, for where the `grader` command is not on the PATH."""

from grader.cli import main

if __name__ == "__main__":
    main(prog_name="python -m grader")
