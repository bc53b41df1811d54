"""`reefcast run`, and the wheel."""

import json
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from pytest import approx

from tests.service.calling import command

ROOT = Path(__file__).parents[2]


def test_run_lays_a_file_of_inputs_values_and_files_over_a_preset(tmp_path):
    (tmp_path / "inputs.json").write_text('{"horizon_years": 1, "survival": null, "fertility": null}', "utf-8-sig")
    (tmp_path / "a matrix.csv").write_text(
        "\n".join(",".join("2" if i == j else "0" for i in range(12)) for j in range(12))
    )
    files = ["--inputs", tmp_path / "inputs.json", "--file", f"/matrix={tmp_path / 'a matrix.csv'}"]
    done = command("run", "leslie-projection", "--preset", "black-sea-bass", *files, "--set", "/initial_numbers/11=5")
    assert json.loads(done.stdout)["tables"]["projection"][1]["numbers"][-3:] == approx([2, 0, 10])


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["leslie-fat"], "Did you mean leslie-fit"),
        (["leslie-fit", "--preset", "cod"], "black-sea-bass"),
        (["leslie-fit", "--file", "/numbers_at_age=absent.csv"], "absent.csv: No such file"),
        (["restoration-appraisal", "--preset", "black-sea-bass", "--set", "/discount_rate=3"], "/discount_rate: "),
    ],
)
def test_run_says_what_is_wrong_and_prints_no_result(arguments, said):
    done = command("run", *arguments)
    assert (done.returncode, done.stdout) == (1, "")
    assert said in done.stderr
    assert "Traceback" not in done.stderr


def test_the_wheel_holds_every_file_that_the_product_reads(tmp_path):
    uv = Path(sys.executable).with_name("uv")
    subprocess.run([uv, "build", "-q", "--wheel", "--python", sys.executable, "-o", tmp_path, ROOT], check=True)
    packages = [path for name in ("schemas", "engines", "service", "migrations") for path in (ROOT / name).rglob("*")]
    needed = {str(path.relative_to(ROOT)) for path in packages if path.is_file() and "__pycache__" not in path.parts}
    assert needed <= set(zipfile.ZipFile(next(tmp_path.glob("*.whl"))).namelist())
