"""The tests' own tools must not hide a dependency that the package fails to declare."""

import subprocess
import sys
import tomllib
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

IMPORT_EVERYTHING = """
import importlib, pkgutil, sys
sys.modules.update(dict.fromkeys(sys.argv[1:]))
import crossdock, kombu.transport.redis, celery.apps.worker, uvicorn.protocols.http.httptools_impl
for found in pkgutil.walk_packages(crossdock.__path__, "crossdock."):
    importlib.import_module(found.name)
"""


def needed_by(requirements, extras=("",)):
    for wanted in map(Requirement, requirements):
        if not wanted.marker or any(wanted.marker.evaluate({"extra": extra}) for extra in extras):
            yield canonicalize_name(wanted.name)
            yield from needed_by(metadata.requires(wanted.name) or [], ("", *wanted.extras))


def test_the_product_imports_with_only_its_declared_dependencies():
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]
    declared = {"crossdock", *needed_by(project["dependencies"])}
    owners = metadata.packages_distributions().items()
    hidden = [module for module, names in owners if not declared & set(map(canonicalize_name, names))]
    assert "pytest" in hidden
    done = subprocess.run([sys.executable, "-c", IMPORT_EVERYTHING, *hidden], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
