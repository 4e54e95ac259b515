"""A class presses the button together, each with a copy of Ames: python -m benchmarks.app.classroom

It starts a server of its own on 127.0.0.1. The visitors are `LightBrowser`s, since 30 pages of
Chromium would take the processor from that server. Each visit runs from opening the app to the
last figure on unseen rows.
"""

import argparse
import asyncio
import gc
import json
import os
import resource
import socket
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path
from statistics import median

import pandas as pd
from streamlit.runtime.uploaded_file_manager import UploadedFileRec

from benchmarks.app.light_browser import LightBrowser
from solar_engine.locations import APP_ROOT
from solar_engine.ui.server.launching import serve

MOST_TIMES, LONGEST, LIFETIME = 45, 900, 2  # a lone visitor's processor time; seconds; seconds
MARK = "Lot_Area_of_visitor"  # a column that only the visitors' tables have


def serve_and_report(port):
    """Run the server, and answer each line of input with what it has used or holds."""

    def is_a_visitors(thing):
        kind = type(thing)
        return kind is UploadedFileRec or (kind is pd.DataFrame and MARK in thing.columns)

    questions = {
        "time": time.process_time,
        "memory": lambda: resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**10,
        "tables": lambda: sum(map(is_a_visitors, gc.get_objects())),
    }

    def answer():
        for line in sys.stdin:
            print(json.dumps({"answer": questions[line.strip()]()}), flush=True)
        os._exit(0)

    threading.Thread(target=answer, daemon=True).start()
    serve(port=port, host="127.0.0.1", open_browser=False, is_hosted=True)


def ask(server, question):
    print(question, file=server.stdin, flush=True)
    return json.loads(next(x for x in server.stdout if x.startswith('{"answer"')))["answer"]


async def visit(browser, content, together, times):
    await browser.open()
    await browser.upload("ames.csv", content)
    await browser.use(browser.find("selectbox", "Response")[0], string_value="Sale_Price")
    await together.wait()
    started = time.perf_counter()
    await browser.use(browser.find("button", "Compare methods")[0], trigger_value=True)
    while True:
        if browser.find("plotly_chart") or browser.find("dataframe"):
            times.setdefault("first", time.perf_counter() - started)
            if not browser.timers:
                times["last"] = time.perf_counter() - started
                return
        await browser.next_page()


async def lesson(server, port, size):
    ames = pd.read_csv(APP_ROOT / "sample_data" / "ames.csv").rename(columns={"Lot_Area": MARK})
    copies = [ames.sample(frac=1, random_state=k).to_csv(index=False).encode() for k in range(size)]
    browsers, times = [LightBrowser(port) for _ in copies], [{} for _ in copies]
    together, before = asyncio.Barrier(size), ask(server, "time")
    visits = [
        asyncio.create_task(visit(browser, content, together, own))
        for browser, content, own in zip(browsers, copies, times, strict=True)
    ]
    done, late = await asyncio.wait(visits, timeout=LONGEST, return_when="FIRST_EXCEPTION")
    seconds, held = ask(server, "time") - before, ask(server, "tables")
    for task in late:
        task.cancel()
    for task in done:
        task.result()
    await asyncio.gather(*(browser.close() for browser in browsers))
    await asyncio.sleep(LIFETIME + 6)
    return {
        "complete": sum("last" in own for own in times),
        "told to wait": sum(browser.was_told_to_wait for browser in browsers),
        "first result, median s": median(own.get("first", LONGEST) for own in times),
        "first result, longest s": max(own.get("first", LONGEST) for own in times),
        "all figures, longest s": max(own.get("last", LONGEST) for own in times),
        "processor s": seconds,
        "peak memory, MB on Linux": ask(server, "memory"),
        "tables and uploads held": held,
        "held after expiry": ask(server, "tables"),
    }


def measure(port, size, folder):
    command = [sys.executable, "-m", "benchmarks.app.classroom", "--serve", "--port", str(port)]
    environment = os.environ | {"SOLAR_DATA_DIR": str(folder), "SOLAR_FORGET_AFTER": str(LIFETIME)}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with (
        (folder / "log").open("w") as log,
        subprocess.Popen(command, env=environment, stderr=log, **pipes) as server,
    ):
        try:
            next(line for line in server.stdout if "URL" in line)
            time.sleep(2)
            at_start = len((folder / "log").read_text().splitlines())
            _, alone, crowd = (asyncio.run(lesson(server, port, n)) for n in (1, 1, size))
            return alone, crowd, (folder / "log").read_text().splitlines()[at_start:]
        except Exception:
            print((folder / "log").read_text(), file=sys.stderr)
            raise
        finally:
            server.kill()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visitors", type=int, default=30, choices=range(1, 61), metavar="N")
    parser.add_argument("--port", type=int, default=0)
    parser.add_argument("--serve", action="store_true", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.serve:
        return serve_and_report(arguments.port)
    with socket.create_server(("127.0.0.1", arguments.port)) as probe:  # nobody else's server
        port = probe.getsockname()[1]
    with tempfile.TemporaryDirectory() as folder:
        alone, crowd, log = measure(port, arguments.visitors, Path(folder))
    print(pd.DataFrame({"alone": alone, "together": crowd}).round(1).to_string())
    ratio = crowd["processor s"] / alone["processor s"]
    print(f"Processor time: {ratio:.1f} times a lone visitor's. Lines in the log: {len(log)}.")
    print(*log[:20], sep="\n")
    is_served = crowd["complete"] == arguments.visitors and ratio <= MOST_TIMES
    return int(not is_served or bool(log) or crowd["held after expiry"] > 0)


if __name__ == "__main__":
    sys.exit(main())
