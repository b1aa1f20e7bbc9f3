CREATE MACRO source_value(of_source, of_property, of_liquid, at_k, at_mpa) AS (
    SELECT _surface_value(s, _t, _p)
    FROM (
        SELECT *, _liquid_named(_name) AS _liquid
        FROM (
            SELECT
                of_source::VARCHAR AS _source,
                _property_named(of_property::VARCHAR) AS _property,
                of_liquid::VARCHAR AS _name,
                at_k::DOUBLE AS _t,
                at_mpa::DOUBLE AS _p
        )
    )
    JOIN source_surfaces s ON s.source = _source AND s.property = _property AND s.liquid = _liquid
    WHERE _p >= 0 AND _surface_covers(s, _t, _p)
);
COMMENT ON MACRO source_value IS
    'source_value(source, property, liquid, temperature_k, pressure_mpa): the smooth surface through one source, or null outside its range.';

CREATE VIEW recommended_values AS
WITH isotherms AS (
    SELECT s AS surface, round(${ROOM_K} + ${GRID_STEP_K} * unnest(generate_series(
        floor((s.temperature_min_k + ${RANGE_MARGIN_K} - ${ROOM_K}) / ${GRID_STEP_K})::INTEGER,
        ceil((s.temperature_max_k - ${RANGE_MARGIN_K} - ${ROOM_K}) / ${GRID_STEP_K})::INTEGER
    )), 2)::DOUBLE AS t
    FROM _workspace_surfaces s
),
grid AS (
    SELECT *, greatest(${STANDARD_PRESSURE_MPA}, ${GRID_STEP_MPA} * unnest(generate_series(
        0, floor(surface['pressure_max_mpa'] * ${RANGE_PRESSURE_FACTOR} / ${GRID_STEP_MPA})::INTEGER
    )))::DOUBLE AS p
    FROM isotherms
),
evaluated AS (
    SELECT
        grid.*,
        known AS liquid_range,
        _state(known, t, p, _surface_covers(surface, t, p)) AS state,
        _surface_value(surface, t, p) AS best,
        _surface_confidence(surface, t, p) AS g,
        greatest(_surface_half_width(surface, t, p), g) AS h
    FROM grid
    LEFT JOIN _liquid_ranges r ON r.liquid = surface['liquid']
    LEFT JOIN _all_liquid_ranges known ON known.liquid = surface['liquid']
    WHERE _surface_covers(surface, t, p)
        OR (p <= ${ATMOSPHERIC_MAX_MPA} AND _surface_refusal(surface, r, t, p) IS NULL)
)
SELECT
    surface['liquid'] AS liquid,
    surface['property'] AS property,
    t AS temperature_k,
    p AS pressure_mpa,
    best AS value,
    best * exp(-h) AS low,
    best * exp(h) AS high,
    CASE WHEN _surface_covers(surface, t, p) THEN 'measured' ELSE 'extrapolated' END AS basis,
    best * exp(-g) AS confidence_low,
    best * exp(g) AS confidence_high,
    state,
    nullif(concat_ws(
        '; ',
        _state_reason(liquid_range, t, state),
        _gap_reason(gap.from_k, gap.to_k),
        surface['note']
    ), '') AS reason
FROM evaluated
LEFT JOIN _temperature_gaps gap
    ON gap.liquid = surface['liquid'] AND gap.property = surface['property']
    AND t > gap.from_k + ${RANGE_MARGIN_K} AND t < gap.to_k - ${RANGE_MARGIN_K}
ORDER BY ALL;
COMMENT ON VIEW recommended_values IS
    'The workspace''s recommended surfaces on a grid: every ${GRID_STEP_K} K through ${ROOM_K} K, at atmospheric pressure and every ${GRID_STEP_MPA} MPa, over the measured range.';
COMMENT ON COLUMN recommended_values.liquid IS 'Label of the liquid.';
COMMENT ON COLUMN recommended_values.property IS 'The property.';
COMMENT ON COLUMN recommended_values.temperature_k IS 'Temperature. Unit: K.';
COMMENT ON COLUMN recommended_values.pressure_mpa IS 'Absolute pressure. Unit: MPa.';
COMMENT ON COLUMN recommended_values.value IS 'The best value, in the unit of measurements.value.';
COMMENT ON COLUMN recommended_values.low IS 'Lower end of the 95 % interval for an independent measurement.';
COMMENT ON COLUMN recommended_values.high IS 'Upper end of that interval.';
COMMENT ON COLUMN recommended_values.basis IS '`measured`, or `extrapolated` for the node just beyond either end of the range.';
COMMENT ON COLUMN recommended_values.confidence_low IS 'Lower end of the 95 % confidence interval of the value itself.';
COMMENT ON COLUMN recommended_values.confidence_high IS 'Upper end of that interval.';
COMMENT ON COLUMN recommended_values.state IS '`liquid`, `below_melting`, `above_decomposition` or `unknown`, as in `ionbase get`.';
COMMENT ON COLUMN recommended_values.reason IS 'Why the state is not `liquid`, and any warning about the value; null if there is none.';
