"""qtplasmac.py FILTER PROGRAM: loads a program through QtPlasmaC's filter, and fails on any error or warning.

The filter expects a running machine, so the window, HAL and the machine's files are stand-ins here.
"""

import os
import sys
import tempfile
from pathlib import Path
from unittest.mock import MagicMock, patch

SETTINGS = {"DISPLAY": "qtvcp qtplasmac", "MACHINE": "ci", "LINEAR_UNITS": "mm"}

script, program = (Path(name).resolve() for name in sys.argv[1:3])
for module in ("linuxcnc", "PyQt5", "PyQt5.QtCore", "PyQt5.QtGui", "PyQt5.QtWidgets"):
    sys.modules[module] = MagicMock()
sys.modules["linuxcnc"].ini().find = lambda _section, key: SETTINGS.get(key, "100")
os.environ["INI_FILE_NAME"] = "ci.ini"
sys.argv = [str(script), str(program)]

with tempfile.TemporaryDirectory() as folder, patch("subprocess.run") as halcmd:
    halcmd.return_value.stdout = b"0"
    os.chdir(folder)
    Path("ci.prefs").write_text("Cut feed rate = 4000\nKerf width = 1\n")
    Path("ci_material.cfg").write_text("[MATERIAL_NUMBER_7]\nKERF_WIDTH = 1\nCUT_SPEED = 2000\n")
    results = {"__name__": "__main__"}
    exec(script.read_text().replace("/tmp/qtplasmac", folder), results)

if results["codeError"] or results["codeWarn"]:
    sys.exit(results["errorText"] + results["warnText"] or "the filter objects")
