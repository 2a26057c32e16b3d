"""What a build does for the machine that it runs on: it compiles the C, and picks dependencies.

A marker cannot see the C library, so packages that xencs can do without are left out here where pip
would find no wheel of them. A wheel that is built where both have wheels keeps their markers.
"""

import runpy
import shutil
import sysconfig
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from hatchling.metadata.plugin.interface import MetadataHookInterface
from packaging.requirements import Requirement
from packaging.tags import Tag, sys_tags

KERNELS = "xencs/base/kernels"
BUILD = runpy.run_path(str(Path(__file__).parent / KERNELS / "build.py"))


def dependencies(config: Mapping[str, Any], tags: Iterable[Tag]) -> list[str]:
    """`tags` are those of the wheels that this machine can install."""
    usable = {tag.platform for tag in tags if tag.abi in config["abis"]}
    chosen = list(config["always"])
    for each in config["where-built"]:
        marker = Requirement(each["requirement"]).marker
        is_asked_for = marker is None or marker.evaluate()
        if not is_asked_for or usable.intersection(each["wheels"]):
            chosen.append(each["requirement"])
    return chosen


def build_requirements() -> list[str]:
    """A compiler is fetched only where the system has none that can build the kernels."""
    with tempfile.TemporaryDirectory() as folder:
        try:
            BUILD["compile_library"](BUILD["system_compilers"](), Path(folder, "trial.so"))
        except OSError:
            return ["ziglang>=0.13"]
    return []


class Dependencies(MetadataHookInterface):
    def update(self, metadata: dict[str, Any]) -> None:
        metadata["dependencies"] = dependencies(self.config, sys_tags())


class Kernels(BuildHookInterface):
    def dependencies(self) -> list[str]:
        return build_requirements()

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self.folder = Path(tempfile.mkdtemp())
        library = self.folder / BUILD["library_name"]()
        BUILD["compile_library"]([*BUILD["system_compilers"](), BUILD["ZIG"]], library)
        if version == "editable":
            shutil.move(library, Path(self.root, KERNELS, library.name))
            return
        build_data["force_include"][str(library)] = f"{KERNELS}/{library.name}"
        # The library knows nothing of Python, so one wheel serves every version.
        platform = sysconfig.get_platform().replace("-", "_").replace(".", "_")
        build_data |= {"pure_python": False, "tag": f"py3-none-{platform}"}

    def finalize(self, *_: object) -> None:
        shutil.rmtree(self.folder)
