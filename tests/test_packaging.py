"""What the project says of itself to installers and to those who cite it."""

import re
import tomllib
from pathlib import Path

import yaml
from packaging.requirements import Requirement
from packaging.version import Version

ROOT = Path(__file__).parent.parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def test_no_version_is_allowed_that_is_older_than_the_tested_one():
    locked = re.findall(r"^([\w-]+)==(\S+)", (ROOT / "requirements.lock").read_text(), re.MULTILINE)
    for requirement in map(Requirement, PROJECT["dependencies"]):
        (lowest,) = [Version(each.version) for each in requirement.specifier if each.operator in (">=", "==", "~=")]
        assert lowest == min(Version(version) for name, version in locked if name == requirement.name), requirement


def test_the_citation_names_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == PROJECT["version"]
