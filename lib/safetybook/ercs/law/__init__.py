"""The scheme itself, and nothing else. Read it beside the Annex to Regulation (EU) 2020/2034.

    tables        the law's tables
    data          an occurrence, and the settings under which it is scored
    size          the potential loss of life (Annex, 1.1)
    severity      the key risk area and the severity (Annex, 1)
    probability   the barriers, and conversion from RAT and ARMS-ERC (Annex, 2; Appendix 2)
    scoring       the score, and the authority's review (Annex, step 2)
    doubts        which score can stand when the record is in doubt
    approval      the authority's approval

A1, A2 and so on are the readings of docs/ercs-method.md, which apply where the law is silent.
"""
