-- The workspace's results and the reference evaluation's, side by side.

CREATE VIEW _own_sources AS
SELECT liquid, property, source FROM datasets WHERE NOT starts_with(file, 'raw/')
UNION SELECT liquid, property, source FROM corrections WHERE NOT starts_with(file, 'raw/')
UNION SELECT liquid, property, source FROM phase_transitions
    WHERE NOT starts_with(file, 'raw/') OR correction IS NOT NULL;
COMMENT ON VIEW _own_sources IS 'Internal: the sources that the user has added or corrected.';

CREATE VIEW _own_data AS SELECT DISTINCT liquid, property FROM _own_sources;
COMMENT ON VIEW _own_data IS 'Internal: where the user has added or corrected data.';

-- A salt without a usual abbreviation is labelled by a name from its files, which may differ.
CREATE MACRO _label(_theirs) AS coalesce((
    SELECT min(w._ours)
    FROM (SELECT liquid AS _ours, inchikey FROM liquids) w
    JOIN (SELECT liquid AS _shipped, inchikey FROM reference_liquids) r USING (inchikey)
    WHERE r._shipped = _theirs AND r._shipped <> w._ours
), _theirs);
COMMENT ON MACRO _label IS 'Internal: the workspace''s label for a liquid of the reference evaluation.';

CREATE VIEW _liquids AS
FROM liquids UNION ALL FROM reference_liquids r WHERE _label(r.liquid) NOT IN (SELECT liquid FROM liquids);
COMMENT ON VIEW _liquids IS 'Internal: the liquids of both evaluations.';

CREATE VIEW _liquid_names AS
FROM liquid_names
UNION ALL SELECT r.name, _label(r.liquid)
FROM _reference_liquid_names r ANTI JOIN liquid_names w ON lower(r.name) = lower(w.name);
COMMENT ON VIEW _liquid_names IS 'Internal: their names; one that the workspace has means its liquid.';

CREATE VIEW _all_abbreviations AS FROM _abbreviations UNION FROM _reference_abbreviations;
COMMENT ON VIEW _all_abbreviations IS 'Internal: the abbreviations of both evaluations.';

CREATE VIEW _workspace_surfaces AS
SELECT s.* REPLACE (nullif(concat_ws('; ', s.note, printf(
        'unusual for its structure: measured at %.3g times what similar liquids suggest',
        CASE WHEN s.n_sources <= ${MAX_SOURCES_FOR_ANOMALY} THEN 1 + w.anomaly_pct / 100 END
    ), c.warning), '') AS note),
    c.* EXCLUDE (liquid, property, warning)
FROM recommended_surfaces s
LEFT JOIN _confidence_widths c USING (liquid, property)
LEFT JOIN (FROM prediction_weights WHERE anomaly_pct IS NOT NULL) w USING (liquid, property);
COMMENT ON VIEW _workspace_surfaces IS 'Internal: the surfaces, with their confidence and all notes.';

CREATE VIEW _surfaces AS
SELECT *, 'workspace' AS evaluation FROM _workspace_surfaces
UNION ALL BY NAME
SELECT * EXCLUDE (warning) REPLACE (_label(liquid) AS liquid), 'reference' AS evaluation
FROM (FROM reference_recommended_surfaces LEFT JOIN _reference_confidence_widths USING (liquid, property));
COMMENT ON VIEW _surfaces IS 'Internal: the surfaces of both evaluations.';

CREATE VIEW _all_temperature_gaps AS
SELECT *, 'workspace' AS evaluation FROM _temperature_gaps
UNION ALL BY NAME
SELECT * REPLACE (_label(liquid) AS liquid), 'reference' AS evaluation FROM _reference_temperature_gaps;
COMMENT ON VIEW _all_temperature_gaps IS 'Internal: the gaps of both evaluations.';

CREATE VIEW _transitions AS
SELECT *, 'workspace' AS evaluation FROM recommended_transitions
UNION ALL BY NAME
SELECT * REPLACE (_label(liquid) AS liquid), 'reference' AS evaluation
FROM reference_recommended_transitions;
COMMENT ON VIEW _transitions IS 'Internal: the transitions of both evaluations.';

-- The one definition of which evaluation is asked first. The other answers where that one cannot.
CREATE MACRO _precedence(evaluation, is_own) AS
    CASE WHEN (evaluation = 'workspace') = is_own THEN 1 ELSE 2 END;
COMMENT ON MACRO _precedence IS 'Internal: 1 for the evaluation that is asked first, else 2.';

-- A transition is the workspace's where that is measured and comes first, or the reference has none.
CREATE VIEW _all_liquid_ranges AS
WITH shipped AS (SELECT * REPLACE (_label(liquid) AS liquid) FROM _reference_liquid_ranges),
-- A workspace can hold a disputed melting point without the measurements that dispute it.
still_disputed AS (
    SELECT liquid, property FROM recommended_transitions JOIN shipped USING (liquid)
    WHERE property = 'melting_temperature' AND n_sources = 1 AND melting_basis = 'disputed'
        AND abs(value - melting_k) <= ${RANGE_MARGIN_K}
),
own AS (
    SELECT liquid, list(property) AS properties FROM recommended_transitions
    SEMI JOIN _own_data USING (liquid, property)
    ANTI JOIN still_disputed USING (liquid, property)
    GROUP BY liquid
),
chosen AS (
    SELECT
        liquid,
        w,
        r,
        CASE WHEN r.glass_k IS NULL OR list_contains(properties, 'glass_temperature')
            THEN w ELSE r END AS g,
        CASE WHEN r.melting_k IS NULL OR list_contains(properties, 'melting_temperature')
            THEN w ELSE r END AS m,
        CASE WHEN r.decomposition_k IS NULL OR list_contains(properties, 'decomposition_temperature')
            THEN w ELSE r END AS d
    FROM _liquid_ranges w
    FULL JOIN shipped r USING (liquid)
    LEFT JOIN own USING (liquid)
)
SELECT
    liquid,
    g.glass_k, g.glass_basis,
    m.melting_k, m.melting_low_k, m.melting_high_k, m.melting_basis,
    d.decomposition_k, d.decomposition_low_k, d.decomposition_high_k, d.decomposition_basis,
    CASE WHEN m.melting_basis IS DISTINCT FROM 'measured'
        THEN greatest(w.supercooled_max_k, r.supercooled_max_k) END AS supercooled_max_k,
    CASE WHEN m.melting_basis = 'disputed' THEN m.liquid_min_k
        ELSE least(w.liquid_min_k, r.liquid_min_k) END AS liquid_min_k,
    greatest(w.liquid_max_k, r.liquid_max_k) AS liquid_max_k
FROM chosen;
COMMENT ON VIEW _all_liquid_ranges IS 'Internal: liquid_ranges, from both evaluations.';
