"""Every xlsx file that the kit writes. `book` opens one and writes its cells, and `sheet` lays out a table."""
