"""Typst's source to a PDF. It imports nothing of the kit's, so that it starts at once as a program of its own."""

import json
import sys
from typing import Any


def typeset(options: dict[str, Any]) -> str:
    """Returns Typst's error, if there is one."""
    import typst

    try:
        typst.compile(**options)
    except typst.TypstError as error:
        return str(error) or "It gave no reason."
    return ""


if __name__ == "__main__":
    print(json.dumps(typeset(json.loads(sys.stdin.buffer.read()))))
