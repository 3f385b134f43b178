"""The columns that each release added to `results/`. A run of that release, or a later one, must have them."""

COLUMNS: dict[tuple[int, ...], dict[str, str]] = {
    (0, 1, 0): {
        "rail_indicators.csv": "entity year indicator nrv cst reference obs mwa mwa_after_exclusion accidents expected "
        "poisson_bound step1 step2 step3 step4 verdict provisional reason nrv_basis indicative excluded_accident",
        "rail_categories.csv": "entity year category verdict provisional action",
        "rail_weights.csv": "entity year indicator average observed_year fwsi base obs av absdiff weight",
        "rail_findings.csv": "entity years kind grave finding indicators",
        "rail_history.csv": "entity year indicator step2 details_lacking",
        "rail_margins.csv": "entity year indicator obs_to_reference mwa_to_reference mwa_to_limit accidents_to_bound",
        "rail_readings.csv": "reading setting value entity year indicator verdict would_be category_verdict "
        "category_would_be",
        "ercs_occurrences.csv": "id date entity key_risk_area loss_of_life severity barrier_sum barrier_score score "
        "colour numerical_equivalent route status reason",
        "ercs_working.csv": "id score barrier_1 barrier_2 barrier_3 barrier_4 barrier_5 barrier_6 barrier_7 barrier_8 "
        "working",
    },
    (0, 2, 0): {
        "rail_indicators.csv": "watch",
        "rail_history.csv": "nrv cst action",
        "reference_values.csv": "applies_from kind entity indicator value source",
        "ercs_findings.csv": "id kind finding",
        "ercs_occurrences.csv": "approved occurrence_class",
        "ercs_queue.csv": "id year entity score severity status categories occurrence_class to_do",
        "ercs_rates.csv": "year series occurrences traffic gap rate lower upper earlier_occurrences earlier_traffic "
        "p_value tests above unit",
    },
    (0, 3, 0): {
        "ercs_backlog.csv": "year red unscored_x_or_s yellow other",
        "rail_sources.csv": "entity year column value file sheet row",
    },
}
