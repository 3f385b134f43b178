"""`workbook.xlsx`: the assessment once more, as live spreadsheet formulas.

This is the one place where the law is written a second time, and on purpose: a spreadsheet program that
recalculates it checks the kit without running the kit. Each formula is saved with the kit's value for it,
so that the workbook opens with its values showing.
"""
