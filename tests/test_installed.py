"""A wheel, installed in a new environment, regenerates the committed tables."""

import sys

from conftest import ROOT, shell, stale_tables


def test_the_wheel_regenerates_every_committed_table(tmp_path):
    pip = f"'{sys.executable}' -m pip --quiet"
    shell(f"{pip} wheel --no-deps '{ROOT}'", tmp_path)
    shell(f"'{sys.executable}' -m venv --without-pip env", tmp_path)
    # Compiling only what is imported saves half a minute.
    shell(f"{pip} --python env install --no-compile --constraint '{ROOT}/requirements.lock' srgm-*.whl", tmp_path)
    clean = {"PYTHONPATH": "", "PYTHONDONTWRITEBYTECODE": ""}
    shell("env/bin/srgm notebooks copies --solutions", tmp_path, **clean)
    assert (tmp_path / "copies/lessons/solutions").is_dir()
    shell("env/bin/srgm run --out out", tmp_path, **clean)

    out = tmp_path / "out"
    assert stale_tables(out) == [], "Run `make`, check the changes, and commit them."
    assert (out / "tables/reproduction.csv").read_bytes() == (ROOT / "tables/reproduction.csv").read_bytes()
    for part in ("tables", "figures"):
        made, committed = ({path.relative_to(root) for path in (root / part).glob("*/*")} for root in (out, ROOT))
        assert made == committed
