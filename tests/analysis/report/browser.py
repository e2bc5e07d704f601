"""Headless Chromium on a local file."""

import html
import json
import os
import re
import shutil
import subprocess
import tempfile

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)

_QUIET = "gpu quic background-networking component-update sync"
# Runs once the page has drawn itself. It adds nothing but the answer, and whatever went wrong before.
_PROBE = """<script>(async () => {
  while (!document.body.dataset.drawn && !problems.length) await new Promise((done) => setTimeout(done, 20));
  const answer = await (async () => { %s })().catch((error) => problems.push(String(error)));
  document.documentElement.replaceChildren(Object.assign(document.createElement("output"),
    { textContent: JSON.stringify({ answer, problems }) }));
})()</script>"""
_WATCH = """<script>const problems = [];
addEventListener("error", (event) => problems.push(event.message));
addEventListener("unhandledrejection", (event) => problems.push(String(event.reason)));
addEventListener("securitypolicyviolation", (event) => problems.push("fetched " + event.blockedURI));
</script>"""


def chromium(page, *options):
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        command = [CHROMIUM, "--headless", "--no-first-run", f"--user-data-dir={profile}"]
        command += [f"--disable-{feature}" for feature in _QUIET.split()]
        command += ["--host-resolver-rules=MAP * ~NOTFOUND", "--virtual-time-budget=20000", *options]
        command += ["--no-sandbox"] if os.geteuid() == 0 else []
        return subprocess.run([*command, page.as_uri()], capture_output=True, text=True, check=True).stdout


def evaluate(page, script):
    """What `script` returns in the page. Fails on any error there, and on any attempt to fetch."""
    start, _, end = page.read_text(encoding="utf-8").rpartition("</body>")
    probed = page.with_name("probed.html")
    probed.write_text(
        start.replace("<title>", _WATCH + "<title>", 1) + _PROBE % script + end, encoding="utf-8"
    )
    dom = chromium(probed, "--window-size=1280,1000", "--dump-dom")
    result = json.loads(html.unescape(re.search("<output>(.*)</output>", dom, re.DOTALL)[1]))
    assert result["problems"] == []
    return result["answer"]
