CREATE MACRO recommended(of_property, of_liquid, at_k, at_mpa) AS TABLE
-- The arguments are read before any table is in scope, so no column can stand in for them.
WITH arguments AS (
    SELECT
        _property_named(of_property::VARCHAR) AS _property,
        of_liquid::VARCHAR AS _name,
        at_k::DOUBLE AS _t,
        at_mpa::DOUBLE AS _p
),
named AS (SELECT *, _liquid_named(_name) AS _liquid FROM arguments),
found AS (
    SELECT
        named.*,
        s AS surface,
        r AS liquid_range,
        CASE WHEN coalesce(_p, 0) BETWEEN 0 AND ${ATMOSPHERIC_MAX_MPA} THEN x END AS transition,
        gap.from_k AS gap_from_k,
        gap.to_k AS gap_to_k,
        CASE WHEN s.n_sources <= ${MAX_SOURCES_FOR_ANOMALY} THEN w.anomaly_pct END AS anomaly_pct,
        CASE
            WHEN _liquid IS NULL THEN 'no single liquid has this name'
            WHEN transition['value'] IS NOT NULL THEN NULL
            WHEN x.liquid IS NOT NULL THEN 'a transition is known at atmospheric pressure only'
            WHEN s.liquid IS NULL THEN 'no comparable measurements of this property'
            WHEN NOT coalesce(isfinite(_t) AND _t > 0, false)
                THEN 'the temperature must be a positive number of kelvin'
            WHEN NOT coalesce(isfinite(_p) AND _p >= 0, false)
                THEN 'the pressure must be a number of MPa, and not negative'
            ELSE _surface_refusal(s, r, _t, _p)
        END AS refusal
    FROM named
    LEFT JOIN (FROM recommended_surfaces LEFT JOIN confidence_widths USING (liquid, property)) s
        ON s.liquid = _liquid AND s.property = _property
    LEFT JOIN recommended_transitions x ON x.liquid = _liquid AND x.property = _property
    LEFT JOIN liquid_ranges r ON r.liquid = _liquid
    LEFT JOIN temperature_gaps gap ON gap.liquid = _liquid AND gap.property = _property
        AND _t > gap.from_k + ${RANGE_MARGIN_K} AND _t < gap.to_k - ${RANGE_MARGIN_K}
    LEFT JOIN (FROM prediction_weights WHERE anomaly_pct IS NOT NULL) w
        ON w.liquid = _liquid AND w.property = _property
),
evaluated AS (
    SELECT
        *,
        CASE WHEN refusal IS NULL THEN _surface_value(surface, _t, _p) END AS best,
        CASE WHEN refusal IS NULL THEN _surface_confidence(surface, _t, _p) END AS g,
        -- A new measurement cannot be predicted more closely than the value itself is known.
        CASE WHEN refusal IS NULL THEN greatest(_surface_half_width(surface, _t, _p), g) END AS h,
        _surface_covers(surface, _t, _p) AS covered,
        _state(liquid_range, _t, coalesce(_p, 0), coalesce(covered, false)) AS state
    FROM found
)
SELECT
    coalesce(_liquid, _name) AS liquid,
    _t AS temperature_k,
    _p AS pressure_mpa,
    coalesce(best, transition['value']) AS value,
    coalesce(best * exp(-h), transition['low']) AS low,
    coalesce(best * exp(h), transition['high']) AS high,
    CASE WHEN refusal IS NOT NULL THEN 'none' WHEN NOT covered THEN 'extrapolated' ELSE 'measured' END
        AS basis,
    coalesce(surface['sources'], transition['sources']) AS sources,
    coalesce(refusal, nullif(concat_ws(
        '; ',
        CASE WHEN best IS NOT NULL THEN _state_reason(liquid_range, _t, state) END,
        CASE WHEN _property = 'melting_temperature' AND liquid_range['melting_basis'] = 'disputed'
            THEN 'doubtful, as the measurements on the liquid contradict it' END,
        transition['note'],
        CASE WHEN NOT covered THEN 'outside the measured ' || _surface_range(surface) END,
        printf('interpolated across a gap in the data from %g to %g K', gap_from_k, gap_to_k),
        surface['note'],
        printf(
            'unusual for its structure: measured at %.3g times what similar liquids suggest',
            1 + anomaly_pct / 100
        )
    ), '')) AS reason,
    coalesce(best * exp(-g), transition['confidence_low']) AS confidence_low,
    coalesce(best * exp(g), transition['confidence_high']) AS confidence_high,
    state
FROM evaluated;
COMMENT ON MACRO TABLE recommended IS
    'recommended(property, liquid, temperature_k, pressure_mpa): one row with the best value, its 95 % prediction interval, basis, sources, reason, 95 % confidence interval and state. For a transition, the temperature and pressure may be null.';

CREATE MACRO recommended_value(of_property, of_liquid, at_k, at_mpa) AS (
    SELECT answer.value FROM recommended(of_property, of_liquid, at_k, at_mpa) answer
);
COMMENT ON MACRO recommended_value IS
    'recommended_value(property, liquid, temperature_k, pressure_mpa): the best value alone, or null.';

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
    FROM recommended_surfaces s
),
grid AS (
    SELECT *, greatest(${STANDARD_PRESSURE_MPA}, ${GRID_STEP_MPA} * unnest(generate_series(
        0, floor(surface['pressure_max_mpa'] * ${RANGE_PRESSURE_FACTOR} / ${GRID_STEP_MPA})::INTEGER
    )))::DOUBLE AS p
    FROM isotherms
)
SELECT
    r.liquid, g.property, r.temperature_k, r.pressure_mpa, r.value, r.low, r.high, r.basis,
    r.confidence_low, r.confidence_high
FROM (
    SELECT surface['property'] AS property, surface['liquid'] AS label, t, p
    FROM grid WHERE p <= ${ATMOSPHERIC_MAX_MPA} OR _surface_covers(surface, t, p)
) g, recommended(g.property, g.label, g.t, g.p) r
WHERE r.basis <> 'none'
ORDER BY ALL;
COMMENT ON VIEW recommended_values IS
    'The recommended surfaces on a grid: every ${GRID_STEP_K} K through ${ROOM_K} K, at atmospheric pressure and every ${GRID_STEP_MPA} MPa, over the measured range.';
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
