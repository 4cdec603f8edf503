"""`ledstudio check`"""

import typer

from ledstudio_drivers.errors import located
from ledstudio_drivers.findings import Severity

from .options import (
    AsJson,
    Devices,
    File,
    Wires,
    finding_json,
    open_document,
    print_findings,
    print_json,
)


def check(file: File, device: Devices = None, wire: Wires = None, as_json: AsJson = False) -> None:
    """Print the findings. The status is 1 if there is a warning or an error.

    Example: ledstudio check five-chips.toml
    """
    from ..review import document_findings

    document = open_document(file, device, wire)
    with located(str(file)):
        findings = document_findings(document)
    problems = any(finding.severity is not Severity.NOTE for finding in findings)
    if as_json:
        print_json([finding_json(finding) for finding in findings])
    else:
        print_findings(findings, str(file))
        if not problems:
            print(f"{file}: no problem found.")
    raise typer.Exit(int(problems))
