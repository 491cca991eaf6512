"""The worksheet: named steps with one formula each, from which everything else is derived."""
