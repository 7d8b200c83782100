"""Drives the web sample on the loopback address. Usage: service.py WEB_DLL [REPLACEMENTS].

While clients ask, the model file is replaced again and again by one of two models, and corrections add rows. The two
models give different intents and probabilities, so an answer from a mix of them would be neither's.
"""
import http.client
import json
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import contextmanager
from pathlib import Path

WEB = Path(sys.argv[1]).resolve()
REPLACEMENTS = int(sys.argv[2]) if len(sys.argv) > 2 else 100
QUESTION = {"text": "I have lost my card"}
PATIENCE_SECONDS = 30
MOST_GROWTH_MB = 40

# Between the two models' probabilities. A correction moves one by up to 0.02, which must not bridge it.
LEAST_GAP = 0.1


def wait_for(find):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (found := find()):
        assert time.monotonic() < deadline, "nothing happened in time"
        time.sleep(0.005)
    return found


@contextmanager
def serving(model, *flags):
    log = model.with_suffix(".log")

    # A small young generation, so that garbage that merely waits is not taken for a leak.
    environment = os.environ | {"DOTNET_GCgen0size": "400000", "DOTNET_gcServer": "0"}
    command = ["dotnet", WEB, "--model", model, "--poll", "00:00:00.02", "--urls", "http://127.0.0.1:0", *flags]
    with open(log, "w") as output, subprocess.Popen(command, stdout=output, env=environment) as server:
        try:
            yield int(wait_for(lambda: re.search(r"127\.0\.0\.1:(\d+)", log.read_text()))[1]), server.pid
        finally:
            server.kill()


def connect(port):
    return http.client.HTTPConnection("127.0.0.1", port, timeout=PATIENCE_SECONDS)


def ask(link, path, body=None):
    headers = {"Content-Type": "application/json"}
    link.request("POST" if body else "GET", path, body and json.dumps(body).encode(), headers)
    reply = link.getresponse()
    text = reply.read().decode()
    assert reply.status < 300, f"{path}: {reply.status} {text}"
    return json.loads(text) if path == "/route" else text


def resident_mb(process):
    return int(re.search(r"VmRSS:\s+(\d+)", Path(f"/proc/{process}/status").read_text())[1]) / 1000


def make_models(folder):
    """The second has half of the texts, under other intents."""
    lines = WEB.with_name("intents.tsv").read_text().splitlines(keepends=True)
    models = []
    for name, examples in [("first", lines), ("second", ["other_" + line for line in lines[::2]])]:
        (folder / f"{name}.tsv").write_text("".join(examples))
        with serving(folder / f"{name}.signals", "--examples", folder / f"{name}.tsv") as (port, _):
            models.append((folder / f"{name}.signals", ask(connect(port), "/route", QUESTION)))
    assert abs(models[0][1]["probability"] - models[1][1]["probability"]) > LEAST_GAP, models
    return models


def keep_asking(port, stop, answers):
    link = connect(port)
    while not stop.is_set():
        start = time.perf_counter()
        try:
            answer = ask(link, "/route", QUESTION)
        except (OSError, AssertionError) as error:
            answer = repr(error)
        answers.append((answer, time.perf_counter() - start))
        time.sleep(0.001)


def drive(folder):
    models = make_models(folder)
    live = Path(shutil.copy(models[0][0], folder / "live.signals"))
    answers, memory, stop = [], [], threading.Event()
    with serving(live) as (port, process):
        link = connect(port)
        for _ in range(2):
            threading.Thread(target=keep_asking, args=(port, stop, answers), daemon=True).start()
        for turn in range(1, REPLACEMENTS + 1):
            file, expected = models[turn % 2]
            os.replace(shutil.copy(file, folder / "next"), live)
            wait_for(lambda: ask(link, "/route", QUESTION)["intent"] == expected["intent"])
            ask(link, "/corrections", {"text": f"zebra crossing number {turn}", "intent": "zebras"})
            memory.append(resident_mb(process))
        stop.set()

        live.write_bytes(live.read_bytes()[:999])
        wait_for(lambda: ask(link, "/health") == "Degraded")
        assert ask(link, "/route", QUESTION)["intent"] == expected["intent"]
        shutil.copy(file, live)
        wait_for(lambda: ask(link, "/health") == "Healthy")
        correction = {"text": "zebra crossing", "intent": "zebras"}
        ask(link, "/corrections", correction)

    with serving(live) as (port, _):
        assert ask(connect(port), "/route", correction)["intent"] == "zebras", "a restart lost the correction"
        assert ask(connect(port), "/route", {"text": "qqq xylophone jazz"})["unknown"]
    report(answers, memory, [expected for _, expected in models])


def report(answers, memory, expected):
    def is_whole(answer):
        """A correction is one more row, far from the question, so it moves the probability only a little."""
        own = min(expected, key=lambda one: abs(one["probability"] - answer["probability"]))
        return own["intent"] == answer["intent"]

    bad = [answer for answer, _ in answers if isinstance(answer, str) or not is_whole(answer)]
    cuts = statistics.quantiles([1000 * seconds for _, seconds in answers], n=100)
    settled = memory[len(memory) // 3]
    print("| requests | replacements | failed or mixed | median | p99 | resident memory |\n" + "| --- " * 6 + "|")
    print(f"| {len(answers):,} | {len(memory)} | {len(bad)} | {cuts[49]:.2f} ms | {cuts[98]:.2f} ms "
          f"| {settled:.0f} MB, then {memory[-1]:.0f} MB |")
    assert not bad, bad[:3]
    assert memory[-1] < settled + MOST_GROWTH_MB


with tempfile.TemporaryDirectory() as scratch:
    drive(Path(scratch))
