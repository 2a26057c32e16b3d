"""What an install asks for and builds, on this machine and on others."""

import runpy
import shutil
import sys
import tomllib
from pathlib import Path
from types import SimpleNamespace

import pytest
from packaging import markers, tags
from packaging.requirements import Requirement

from xencs import RenderError
from xencs.base.kernels import build, kernels

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())
CONFIG = PROJECT["tool"]["hatch"]["metadata"]["hooks"]["custom"]
BOTH = {"cycsound", "lameenc"}


@pytest.fixture
def hooks(monkeypatch):
    """hatchling is only there during a build."""
    interface = SimpleNamespace(MetadataHookInterface=object, BuildHookInterface=object)
    for module in ("metadata", "builders.hooks"):
        monkeypatch.setitem(sys.modules, f"hatchling.{module}.plugin.interface", interface)
    return runpy.run_path(str(ROOT / "hatch_build.py"))


def glibc(minor, machine="x86_64"):
    return "linux", machine, "#1 SMP", [f"manylinux_2_{n}_{machine}" for n in range(5, minor + 1)]


def mac(version, darwin, machine):
    kernel = f"Darwin Kernel Version {darwin}.6.0"
    return "darwin", machine, kernel, list(tags.mac_platforms(version, machine))


@pytest.mark.parametrize(
    ("machine", "wanted"),
    [
        (glibc(31), BOTH),
        (glibc(28), {"lameenc"}),
        (glibc(36, "aarch64"), {"lameenc"}),
        (("linux", "x86_64", "#1 SMP", ["musllinux_1_2_x86_64"]), set()),
        (mac((12, 0), 21, "x86_64"), BOTH),
        (mac((15, 0), 24, "arm64"), BOTH),
        (mac((11, 0), 20, "arm64"), {"lameenc"}),
        (mac((10, 15), 19, "x86_64"), {"lameenc"}),
        (("win32", "AMD64", "10.0.19045", ["win_amd64"]), BOTH),
        (("win32", "AMD64", "10.0.19045", ["win32"]), set()),
    ],
)
def test_only_packages_with_a_wheel_are_asked_for(machine, wanted, monkeypatch, hooks):
    *facts, platforms = machine
    keys = ("sys_platform", "platform_machine", "platform_version")
    there, evaluate = dict(zip(keys, facts, strict=True)), markers.Marker.evaluate
    monkeypatch.setattr(markers.Marker, "evaluate", lambda marker: evaluate(marker, there))
    dependencies = hooks["dependencies"]
    listed = map(
        Requirement, dependencies(CONFIG, tags.cpython_tags((3, 12), ["cp312"], platforms))
    )
    names = {each.name for each in listed if not each.marker or each.marker.evaluate()}
    assert names & BOTH == wanted and {"ctcsound", "numpy"} <= names


def test_a_compiler_is_fetched_only_where_none_works(hooks, monkeypatch, program):
    monkeypatch.setenv("CC", program("cc"))
    assert hooks["build_requirements"]() == []
    for useless in ("no-such-compiler", "false"):
        monkeypatch.setenv("CC", useless)
        assert [Requirement(each).name for each in hooks["build_requirements"]()] == ["ziglang"]


def test_changed_c_is_built_into_the_cache_or_the_cause_is_named(monkeypatch, tmp_path, program):
    shutil.copytree(build.FOLDER, tmp_path / "kernels")
    monkeypatch.setattr(build, "FOLDER", tmp_path / "kernels")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    with (build.FOLDER / "room.c").open("a") as file:
        file.write("EXPORT int answer(void) { return 42; }\n")
    monkeypatch.setenv("CC", "false")
    monkeypatch.setattr(build, "ZIG", ("no-zig",))
    with pytest.raises(RenderError, match=r"false: failed; no-zig: No such .* again with pip"):
        kernels.__wrapped__()
    monkeypatch.setenv("CC", program("cc"))
    assert kernels.__wrapped__().answer() == 42
    monkeypatch.setenv("CC", "false")
    assert kernels.__wrapped__().answer() == 42
