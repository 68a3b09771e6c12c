#!/bin/bash
# Remakes files.json.gz with Debian's openfoam, python3-vtk9 and octave, which the tests then need not have.
set -e
here=$(dirname "$(realpath "$0")")
cd "$(mktemp -d)"
bash "$here/openfoam.sh" openfoam >/dev/null
mkdir vtk octave
(cd vtk && /usr/bin/python3 "$here/with-vtk.py")
(cd octave && octave-cli "$here/with_octave.m")
/usr/bin/python3 - <<'END' | gzip -9n >"$here/files.json.gz"
import json, pathlib
print(json.dumps({str(p): p.read_bytes().decode('latin1') for p in sorted(pathlib.Path().rglob('*')) if p.is_file()}))
END
rm -r "$PWD"
