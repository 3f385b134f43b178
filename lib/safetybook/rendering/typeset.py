"""One call of Typst. It imports nothing of the kit's, so that it starts at once as a program of its own."""

import json
import re
import sys
from collections.abc import Mapping
from typing import Any, NamedTuple


class Fault(NamedTuple):
    message: str = ""
    """Empty if all went well."""
    source: str = ""
    """What Typst underlines."""


def typeset(options: Mapping[str, Any]) -> Fault:
    import typst

    try:
        typst.compile(**options)
    except typst.TypstError as error:
        found = re.search(r"\d │ (.*)\n *│ ( *)(\^+)", error.diagnostic)
        return Fault(str(error) or "It gave no reason", found[1][len(found[2]) :][: len(found[3])] if found else "")
    except ValueError as error:  # An unknown standard.
        return Fault(str(error))
    return Fault()


if __name__ == "__main__":
    print(json.dumps(typeset(json.loads(sys.stdin.buffer.read()))))
