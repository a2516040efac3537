"""Run Typst in this process or a subprocess. Few imports, so that the subprocess starts quickly."""

import os
import pickle
import subprocess
import sys

import typst


def compile_here(template: bytes, report: str) -> bytes:
    """Typst's own font has both Serbian scripts. The system's only fill in rare characters."""
    pdf: bytes = typst.compile(template, sys_inputs={"report": report})
    return pdf


def compile_apart(template: bytes, report: str) -> bytes:
    """Typst caches its last documents, and a process that has run it stays 100 MB larger."""
    command, question = [sys.executable, "-P", "-m", __name__], pickle.dumps((template, report))
    return subprocess.run(command, input=question, capture_output=True, check=True).stdout


if __name__ == "__main__":
    if hasattr(os, "nice"):
        os.nice(10)  # those who are editing come first
    sys.stdout.buffer.write(compile_here(*pickle.load(sys.stdin.buffer)))
