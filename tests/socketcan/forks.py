"""Starts a module as a process by forking, because an emulated Python takes a minute over its imports."""

import os
import runpy
import signal
import sys
import traceback


class Fork:
    """As much of `subprocess.Popen` as the checks use."""

    def __init__(self, module, arguments):
        (stdin, to_stdin), (from_stdout, stdout) = os.pipe(), os.pipe()
        self.returncode, self.pid = None, os.fork()
        if not self.pid:
            os.dup2(stdin, 0)
            os.dup2(stdout, 1)
            os.closerange(3, 1024)
            os._exit(_run(module, arguments))
        os.close(stdin)
        os.close(stdout)
        self.stdin, self.stdout = os.fdopen(to_stdin, "w"), os.fdopen(from_stdout)

    def poll(self, flags=os.WNOHANG):
        if self.returncode is None:
            pid, status = os.waitpid(self.pid, flags)
            self.returncode = os.waitstatus_to_exitcode(status) if pid else None
        return self.returncode

    def wait(self):
        return self.poll(0)

    def send_signal(self, number):
        if self.poll() is None:
            os.kill(self.pid, number)

    def kill(self):
        self.send_signal(signal.SIGKILL)


def _run(module, arguments):
    sys.argv = [module, *arguments]
    sys.stdin, sys.stdout = os.fdopen(0), os.fdopen(1, "w", buffering=1)
    try:
        runpy.run_module(module, run_name="__main__")
    except SystemExit as end:
        return end.code or 0
    except BaseException:
        traceback.print_exc()
        return 1
    return 0
