"""Linear programs beside the peers that are installed: python benchmarks/netlib.py FOLDER_OF_MPS_FILES"""

import json
import shutil
import sys
from collections import Counter
from pathlib import Path

from measuring import VERIFY, measure

LIMIT = 3.0  # seconds for one file and peer; a file that takes longer counts with this time
HIGHS = """import sys, highspy
for path in sys.argv[1:]:
    solver = highspy.Highs(); solver.silent(); solver.readModel(path); solver.run()"""

files = sorted(Path(sys.argv[1]).glob("*.mps"))
ours = measure(*VERIFY, "solve", *files, "--json")
print(f"verify solve: {ours}", dict(Counter(p["status"] for p in json.loads(ours.output)["problems"])))
print(f"HiGHS in floats: {measure(sys.executable, '-c', HIGHS, *files)}")
for peer in (["esolver"], ["glpsol", "--exact", "--mps"]):
    if shutil.which(peer[0]):
        runs = [measure(*peer, path, limit=LIMIT) for path in files]
        total = sum(run.seconds for run in runs)
        print(
            f"{peer[0]}: {total:.1f} s, {sum(not run.finished for run in runs)} stopped; ratio {ours.seconds / total:.2f}"
        )
