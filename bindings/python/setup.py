"""Builds the C library into the package, where pip is given this folder of a checkout, or a git URL."""
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py

BUILD_SCRIPT = Path(__file__).resolve().parents[2] / "src" / "Native" / "build.sh"


class BuildWithLibrary(build_py):
    def run(self) -> None:
        if sys.platform != "linux" or not all(map(shutil.which, ["dotnet", "clang"])):
            raise SystemExit("simdsignals builds its C library, which needs Linux, the .NET 10 SDK and clang.")
        super().run()
        package = Path(__file__).parent if self.editable_mode else Path(self.build_lib)
        with tempfile.TemporaryDirectory() as prefix:
            subprocess.run([BUILD_SCRIPT, prefix], check=True)
            shutil.copytree(Path(prefix, "lib"), package / "simdsignals" / "lib", dirs_exist_ok=True,
                            ignore=shutil.ignore_patterns("cmake", "pkgconfig"))


class NativeDistribution(Distribution):
    """Tags the wheel for this platform, as it holds machine code."""

    def has_ext_modules(self) -> bool:
        return True


setup(cmdclass={"build_py": BuildWithLibrary}, distclass=NativeDistribution)
