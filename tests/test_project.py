"""The project's files stay in step with each other."""

import ast
import json
import re
import sys
import tomllib

import pytest
import yaml
from conftest import ROOT, shell
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
NOTEBOOKS = [
    path for path in ROOT.glob("notebooks/**/*.ipynb") if not {"results", ".ipynb_checkpoints"} & set(path.parts)
]

# The one-way flow: a module imports only from those before it.
FLOW = """
    errors shipped_files parameters parallel data catalogue reading
    models objectives search estimation wald profile advice fitting
    criteria comparison trends simulation adequacy decisions scenarios forecasting backtesting
    tables plots ledger outputs notebook exercises execution compendium report cli
""".split()  # noqa: SIM905


def test_modules_import_only_from_earlier_steps():
    for path in (ROOT / "srgm").rglob("*.py"):
        own = path.relative_to(ROOT / "srgm").parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("srgm"):
                for used in node.module.split(".")[1:2] or [alias.name for alias in node.names]:
                    assert FLOW.index(used) <= FLOW.index(own), f"{own} imports {used}"


def test_the_library_loads_no_plotting_or_jupyter_and_the_command_line_no_numpy():
    script = (
        "import sys, srgm.cli; assert 'numpy' not in sys.modules; from srgm import *;"
        "assert not {'matplotlib', 'IPython', 'papermill', 'nbformat'} & set(sys.modules); print(len(srgm.__all__))"
    )
    assert int(shell(f"'{sys.executable}' -c \"{script}\"", ROOT).stdout) > 0


def test_the_conda_environment_has_the_same_dependencies():
    *packages, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    wanted = PROJECT["dependencies"] + PROJECT["optional-dependencies"]["lab"]
    assert {name.replace("_", "-") for name in packages} == {f"python{PROJECT['requires-python']}", "pip", *wanted}
    assert pip == {"pip": ["--editable ."]}


def test_the_lock_pins_every_dependency_and_names_no_index():
    pins = [Requirement(line) for line in (ROOT / "requirements.lock").read_text().splitlines()]
    assert all(str(pin.specifier).startswith("==") and pin.url is None for pin in pins)
    versions = {canonicalize_name(pin.name): str(pin.specifier)[2:] for pin in pins}
    extras = PROJECT["optional-dependencies"]
    for wanted in map(Requirement, PROJECT["dependencies"] + extras["lab"] + extras["test"]):
        assert versions[canonicalize_name(wanted.name)] in wanted.specifier


def test_the_citation_has_the_packages_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == PROJECT["version"]


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.name)
def test_notebooks_are_committed_executed_so_that_nbval_compares_them(path):
    cells = [cell for cell in json.loads(path.read_text(encoding="utf-8"))["cells"] if cell["cell_type"] == "code"]
    assert [cell["execution_count"] for cell in cells] == list(range(1, len(cells) + 1))
    assert sum("parameters" in cell["metadata"]["tags"] for cell in cells) == 1
    assert not re.search(r'"stderr"|site-packages|(?i:nbval.(skip|ignore))', json.dumps(cells))
