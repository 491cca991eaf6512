#!/usr/bin/env bash
# Gradescope runs this once, when it builds the autograder's image.
set -euo pipefail

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
for source in "$here" "$here/source" "$PWD/source" /autograder/source; do
    [ -f "$source/autograder.json" ] && break
done

if ! python3 -c 'import venv, ensurepip' 2>/dev/null; then
    apt-get update
    DEBIAN_FRONTEND=noninteractive apt-get install -y python3 python3-venv
fi

# An environment of its own, because Gradescope's harness needs the system's Python as it is.
python3 -I -m venv "$source/venv"
cd "$source"  # pip would split a path with spaces in it.
"$source/venv/bin/python" -I -m pip install --no-input --constraint constraints.txt wheels/*.whl

# A set that cannot be solved here must fail the build, and not the first student.
"$source/venv/bin/python" -I -X utf8 -m grader.lms.gradescope.run "$source"
