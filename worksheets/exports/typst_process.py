"""Run Typst in this process or a subprocess. Few imports, so that the subprocess starts quickly."""

import os
import pickle
import subprocess
import sys

import typst


def compile_here(template: bytes, report: str, tagged: bool = True) -> bytes:
    """Typst's own font has both Serbian scripts. The system's only fill in rare characters."""
    pdf: bytes = typst.compile(template, sys_inputs={"report": report}, pdf_tags=tagged)
    return pdf


def query_here(template: bytes, inputs: dict[str, str]) -> bytes:
    """The template's metadata with the label `<answer>`, as JSON."""
    return typst.query(template, "<answer>", field="value", one=True, sys_inputs=inputs).encode()


def compile_apart(template: bytes, report: str, tagged: bool = True) -> bytes:
    """Typst caches its last documents, and a process that has run it stays 100 MB larger."""
    return _apart("compile", template, report, tagged)


def query_apart(template: bytes, inputs: dict[str, str]) -> bytes:
    return _apart("query", template, inputs)


def _apart(job: str, *arguments: object) -> bytes:
    command, question = [sys.executable, "-P", "-m", __name__], pickle.dumps((job, arguments))
    return subprocess.run(command, input=question, capture_output=True, check=True).stdout


if __name__ == "__main__":
    if hasattr(os, "nice"):
        os.nice(10)  # those who are editing come first
    job, arguments = pickle.load(sys.stdin.buffer)
    sys.stdout.buffer.write(query_here(*arguments) if job == "query" else compile_here(*arguments))
