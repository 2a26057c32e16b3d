"""xencs orchestra"""

import json
from typing import Annotated, Any

import typer

from xencs.cli import output
from xencs.formats.orchestra.orc import Instr, Orc


def _described(instr: Instr, orc: Orc) -> dict[str, Any]:
    notes, (file, line) = orc.examples.notes(instr.name), orc.code.place(instr.line)
    fields = [
        {
            "field": f"p{number}",
            "name": instr.label(number),
            "examples": list(dict.fromkeys(n[number - 3] for n in notes if len(n) > number - 3)),
        }
        for number in range(3, max([instr.last_field, *(len(n) + 2 for n in notes)]) + 1)
    ]
    return {"instr": instr.name, "file": file, "line": line, "fields": fields}


def orchestra(
    file: Annotated[str, typer.Argument(metavar="FILE", help="an .orc or a .csd")],
    as_json: output.Json = False,
) -> None:
    """List an orchestra's instruments and their p-fields, with values from its own score.

    Examples:
      xencs orchestra old.orc
    """
    orc = Orc.read(file)
    found = [_described(instr, orc) for instr in orc.instruments.values()]
    tables = [fields[0] for kind, fields in orc.examples.statements if kind == "f"]
    if as_json:
        print(json.dumps({"header": orc.header, "tables": tables, "instruments": found}))
        return
    output.print_facts({"0dbfs": "not set; a trial tells 1 from 32768"} | orc.header)
    output.print_facts({"tables": list(dict.fromkeys(tables)) or "none in its score"})
    for each in found:
        print(f"\ninstr {each['instr']}  ({each['file']}, line {each['line']})")
        for field in each["fields"]:
            examples = " ".join(field["examples"][:6]) + (" …" if field["examples"][6:] else "")
            if field["field"] != "p3" or examples:
                print(f"  {field['field']:<5}{field['name']:<16} {examples}".rstrip())
