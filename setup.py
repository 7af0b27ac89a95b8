"""Compiles every module that has a .pxd file beside it, if it can. The rest is in pyproject.toml.

Without a C compiler, or with SBTOOL_COMPILE=0, the same source is installed to run interpreted.
"""

import os
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

DIRECTIVES = {
    "language_level": 3,
    # C types come from the .pxd files alone. As a C type, the annotation `list` would refuse subclasses.
    "annotation_typing": False,
    "infer_types": False,
    # These make a mistake an exception, as it is in the interpreter, and not a wild read.
    "boundscheck": True,
    "wraparound": True,
    "nonecheck": True,
    "overflowcheck": True,
}


class OptionalBuild(build_ext):
    """Builds all extensions or none, since they call each other's C functions."""

    def run(self):
        # In the source tree, an extension would go on shadowing its source after that is edited.
        if self.editable_mode or self.inplace:
            self.extensions = []
            return
        try:
            super().run()
        except Exception as error:
            self.warn(f"sbtool will run interpreted, since compiling failed: {error}")
            for output in self.get_outputs():
                Path(output).unlink(missing_ok=True)
            self.extensions = []

    def build_extensions(self):
        from Cython.Build import cythonize

        translated = cythonize(
            self.extensions,
            build_dir=self.build_temp,
            include_path=["src"],
            compiler_directives=DIRECTIVES,
            force=True,
        )
        for extension, in_c in zip(self.extensions, translated, strict=True):
            extension.sources = in_c.sources
            # Python's own flags ask for debug information, which only slows an install down.
            if self.compiler.compiler_type == "unix" and "CFLAGS" not in os.environ:
                extension.extra_compile_args.append("-g0")
        self.parallel = True
        super().build_extensions()


def extensions():
    if os.environ.get("SBTOOL_COMPILE") == "0":
        return []
    modules = [path.with_suffix("") for path in sorted(Path("src").rglob("*.pxd"))]
    return [Extension(".".join(module.parts[1:]), [f"{module.as_posix()}.py"]) for module in modules]


setup(ext_modules=extensions(), cmdclass={"build_ext": OptionalBuild})
