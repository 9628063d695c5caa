"""Build mpsched.pyz: the whole program in one file, for a server that has only Python.

python3 tools/build_pyz.py [-o mpsched.pyz]
"""

from __future__ import annotations

import argparse
import compileall
import shutil
import subprocess
import sys
import tempfile
import zipapp
from pathlib import Path
from py_compile import PycInvalidationMode

ROOT = Path(__file__).resolve().parent.parent
OLDEST_PYTHON = (3, 9)
# click needs colorama on Windows only, but one archive serves every platform.
BUNDLED = ["click>=8.1", "colorama"]
MAIN = f"""\
import sys

if sys.version_info < {OLDEST_PYTHON}:
    sys.exit("mpsched needs Python %d.%d or later" % {OLDEST_PYTHON})

from mpsched.__main__ import main

main()
"""


def build(target: Path) -> None:
    """Write the archive. pip must be able to fetch click."""
    with tempfile.TemporaryDirectory() as folder:
        contents = Path(folder)
        # The newest click that the oldest Python accepts, whichever Python builds the archive.
        oldest = ".".join(map(str, OLDEST_PYTHON))
        install = [sys.executable, "-m", "pip", "install", "--quiet", "--no-compile", "--no-deps"]
        for_oldest = ["--python-version", oldest, "--only-binary", ":all:"]
        subprocess.run([*install, *for_oldest, "--target", folder, *BUNDLED], check=True)
        caches = shutil.ignore_patterns("__pycache__")
        shutil.copytree(ROOT / "mpsched", contents / "mpsched", ignore=caches)
        # Nothing is cached from an archive. Other versions of Python pass over this bytecode.
        compileall.compile_dir(
            folder,
            ddir=target.name,
            quiet=1,
            legacy=True,
            invalidation_mode=PycInvalidationMode.UNCHECKED_HASH,
        )
        (contents / "__main__.py").write_text(MAIN)
        zipapp.create_archive(contents, target, "/usr/bin/env python3", compressed=True)


def main() -> None:
    parser = argparse.ArgumentParser(description="Build mpsched and click into one file.")
    parser.add_argument("-o", "--output", type=Path, default=Path("mpsched.pyz"))
    target = parser.parse_args().output
    try:
        build(target)
    except subprocess.CalledProcessError:
        sys.exit("pip could not fetch click; see its message above")
    print(f"{target}: {target.stat().st_size // 1024:,} kB")


if __name__ == "__main__":
    main()
