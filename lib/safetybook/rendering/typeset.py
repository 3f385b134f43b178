"""Typst as a program of its own, since it never gives back the memory that it took.

It reads the options as JSON, and prints any error as JSON. It imports nothing of the kit's, so that it starts at once.
"""

import json
import sys

import typst

if __name__ == "__main__":
    try:
        typst.compile(**json.load(sys.stdin))
    except (typst.TypstError, ValueError) as error:
        print(json.dumps([str(error) or "It gave no reason", getattr(error, "diagnostic", "")]))
