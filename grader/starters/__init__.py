"""The files that `grader init` and `grader new-plugin` write, from the templates beside this."""
