"""The report of `simulate`."""

from __future__ import annotations

from pathlib import Path

from proofs.decoding.simulation import Simulation
from proofs.reports.document.builder import Document
from proofs.reports.document.parts import counted


def simulation_report(result: Simulation, wanted_frames: int, decoder: str, output: Path) -> Document:
    document = Document()
    if result.frames:
        document.line(f"wrote {counted(result.frames, 'frame')} with {decoder} decisions to {output}")
    else:
        document.line(f"0 frames were finished, so {output} was not written")
    if result.stopped:
        document.line(f"{counted(wanted_frames, 'frame')} had been asked for, but {result.stopped.reason}")
    return document
