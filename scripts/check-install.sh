#!/usr/bin/env bash
# Installs MNV outside the checkout, from a wheel and from a git URL, and draws a sample with each.
set -euo pipefail
checkout=$PWD
python=$checkout/.venv/bin/python
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

"$python" -m pip wheel --quiet --no-deps --wheel-dir wheels "$checkout"
for source in wheels/mnv-*.whl "git+file://$checkout"; do
    rm -rf site picture.png
    "$python" -m pip install --quiet --no-deps --target site "$source"
    PYTHONPATH=site "$python" -c "import mnv.resources as r; assert r.SHADERS.is_relative_to(r.Path('site').resolve())"
    PYTHONPATH=site "$python" site/bin/mnv render 1tii --style hatching --label termini --size 400x300 -o picture.png
    test -s picture.png
done
echo "Installed from a wheel and from git, MNV draws."
