"""The railway law, and nothing else. Read it beside Moldova's regulation, or Decision 2009/460/EC.

    indicators   the eight indicators
    rules        the values and years that a jurisdiction sets
    data         the facts that the formulas work on
    averages     FWSI, the observations and the weighted average (2.3, 3.3)
    targets      the NRVs, the CSTs and the reference (2.1, 2.2, 3.1.1)
    steps        steps 1 to 3 (3.2.2 to 3.2.4)
    poisson      step 4 (3.2.5)
    verdicts     the steps in their order, the verdicts and the duties
    succession   railways that close or merge

R1, R2 and so on are the readings of docs/rail-method.md, which apply where the law is silent.
"""
