"""Random rows of occurrences, with gaps, slips, contradictions and shared ids."""

from safetybook.ercs.law.tables import AREAS, EFFECTIVENESS, LOSSES, STATES

SCORES = ("A", "A1", "3C", "X1", "X3", "X7", "S4", "M2", "M5", "I4", "E0", "E9")
# For each column: how often it is filled, and with what.
AIRCRAFT = {
    "loss_of_life": (0.25, LOSSES),
    "high_risk_area": (0.1, ("yes", "no", "no")),
    "certified": (0.3, ("yes", "no")),
    "cargo": (0.3, ("yes", "no")),
    "passenger_capacity": (0.5, (0, 1, 4, 9, 19, 20, 100, 101)),
    "mass_kg": (0.5, (0, 450, 5700, 5701, 18000, 27000, 27001, 390000)),
    "mass_group": (0.3, ("0-2250", "2251-27000", "5701-27000", "> 5700", "> 272000", "small", "medium", "large")),
}
OTHERS = {
    "key_risk_area": (0.5, (*AREAS, "none", "none")),
    "occurrence_category": (0.6, ("MAC", "RE", "GCOL, RAMP", "BIRD", "RE, MAC", "Runway excursion", "Security")),
    "rat_overall": (0.3, "ABCDE"),
    "rat_ground": (0.1, "AE"),
    "atm_specific": (0.15, ("yes", "no")),
    "arms_effectiveness": (0.2, EFFECTIVENESS),
    "arms_index": (0.2, (1, 2, 50, 75, 500)),
    "reported_score": (0.35, SCORES),
    "reviewed_score": (0.2, SCORES),
    "review_reason": (0.3, ("why",)),
    "reviewed_from": (0.2, SCORES),
    "approved_score": (0.15, SCORES),
    "approved_by": (0.6, ("AB",)),
    "approved_on": (0.6, ("2025-01-01", "2025-07-01", "2025-07-01", "2199-01-01")),
    "occurrence_class": (0.4, ("100 - Accident", "incident")),
    "deaths": (0.1, (0, 1, 2)),
}


def cells(chance, columns, slips=0.04):
    filled = {name: chance.choice(options) for name, (share, options) in columns.items() if chance.random() < share}
    return filled | {name: "oops" for name in columns if chance.random() < slips}


def barriers(chance):
    stop = chance.randrange(9)
    states = [*chance.choices(["", *STATES[3:]], k=stop), "stopped", *chance.choices(STATES[1:], k=8)][:8]
    states[7] = states[7] if chance.random() < 0.3 else "not_applicable"
    states = ["not_applicable"] * 8 if chance.random() < 0.05 else states
    slips = ("", "oops", "n/a", *STATES)
    return {f"barrier_{n}": chance.choice(slips) if chance.random() < 0.03 else x for n, x in enumerate(states, 1)}


def messy_rows(chance, count):
    for number in range(count):
        for extra in range(chance.choice((1, 1, 1, 2, 3))):
            row = {"id": f"M{number}", "date": "2025-03-14", "entity": chance.choice("AB")} | cells(chance, AIRCRAFT)
            if not extra or chance.random() < 0.3:
                row |= cells(chance, OTHERS) | (barriers(chance) if chance.random() < 0.5 else {})
            if chance.random() < 0.1:
                column = chance.choice(("id", "date", "entity"))
                row[column] = chance.choice(("", "2025-06-01", "2024-01-01", "31.02.2025")) if column == "date" else ""
            yield row
