import subprocess
import sys
from pathlib import Path

import pytest


def test_the_thesis_experiments_run_in_quick_mode():
    pytest.importorskip("numpy")
    pytest.importorskip("psutil")
    command = [sys.executable, "-m", "tools.benchmark", "thesis", "--quick"]
    output = subprocess.check_output(command, cwd=Path(__file__).parent.parent, text=True)
    assert "| LD-LVR | 300 | 0.80 |" in output
    assert "| 3 | 30 | FG-II |" in output
