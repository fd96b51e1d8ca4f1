"""From the request for an edited sheet to the verdict on the edited claim: python benchmarks/web.py"""

import http.client
import json
import subprocess
import time
from statistics import median

from measuring import ROOT, VERIFY

sheet = (ROOT / "examples/homework.opt").read_text("utf-8")
with subprocess.Popen([*VERIFY, "serve", "--port", "0"], stdout=subprocess.PIPE, text=True) as server:
    port, waits, plain = int(server.stdout.readline().split(":")[2].split("/")[0]), [], []
    for k in range(21):
        connection, start = http.client.HTTPConnection("127.0.0.1", port), time.perf_counter()
        connection.request("GET", "/editor.js")
        connection.getresponse().read()
        plain.append(time.perf_counter() - start)
        text, start = f"{sheet}claim ({k}, 0) is a local minimizer of f", time.perf_counter()
        connection.request("POST", "/check", json.dumps({"text": text, "line": (line := text.count("\n") + 1)}))
        answer = connection.getresponse()
        next(message for message in map(json.loads, answer) if message.get("line") == line)
        waits.append(time.perf_counter() - start)
        time.sleep(0.5)  # the next edit arrives while the pictures may still be drawn
        connection.close()
    server.terminate()
print(f"edited claim: median {1000 * median(waits[1:]):.0f} ms, worst {1000 * max(waits[1:]):.0f} ms")
print(f"a static file from the same server: median {1000 * median(plain[1:]):.0f} ms")
