-- An answer for each row of `asked`. The macro `recommended` and `ionbase get` both run this query.
-- Each evaluation that knows the liquid gives a row, and the last step chooses between them.
WITH found AS (
    SELECT
        asked.*,
        s AS surface,
        r AS liquid_range,
        CASE WHEN coalesce(_p, 0) BETWEEN 0 AND ${ATMOSPHERIC_MAX_MPA} THEN x END AS transition,
        coalesce(s.evaluation, x.evaluation) AS answering,
        gap.from_k AS gap_from_k,
        gap.to_k AS gap_to_k,
        own.liquid IS NOT NULL AS is_own,
        _surface_covers(s, _t, _p) AS covered,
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
    FROM asked
    LEFT JOIN _surfaces s ON s.liquid = _liquid AND s.property = _property
    LEFT JOIN _transitions x ON x.liquid = _liquid AND x.property = _property
    LEFT JOIN _all_liquid_ranges r ON r.liquid = _liquid
    LEFT JOIN _own_data own ON own.liquid = _liquid AND own.property = _property
    LEFT JOIN _all_temperature_gaps gap
        ON gap.liquid = _liquid AND gap.property = _property AND gap.evaluation = s.evaluation
        AND _t > gap.from_k + ${RANGE_MARGIN_K} AND _t < gap.to_k - ${RANGE_MARGIN_K}
),
evaluated AS (
    SELECT
        *,
        CASE WHEN refusal IS NULL THEN coalesce(_surface_value(surface, _t, _p), transition['value']) END
            AS best,
        CASE WHEN refusal IS NULL THEN _surface_confidence(surface, _t, _p) END AS g,
        CASE WHEN refusal IS NULL THEN _surface_half_width(surface, _t, _p) END AS h,
        coalesce(surface['n_sources'], transition['n_sources']) AS n_sources,
        _state(liquid_range, _t, coalesce(_p, 0), coalesce(covered, false)) AS state
    FROM found
),
chosen AS (
    SELECT *, lead({'value': best, 'n_sources': n_sources, 'covered': covered}) OVER preference AS other
    FROM evaluated
    WINDOW preference AS (
        PARTITION BY place ORDER BY refusal IS NOT NULL, _precedence(answering, is_own)
    )
    QUALIFY row_number() OVER preference = 1
)
SELECT
    place,
    coalesce(_liquid, _name) AS liquid,
    _t AS temperature_k,
    _p AS pressure_mpa,
    best AS value,
    -- A new measurement cannot be predicted more closely than the value itself is known.
    coalesce(best * exp(-greatest(h, g)), transition['low']) AS low,
    coalesce(best * exp(greatest(h, g)), transition['high']) AS high,
    CASE WHEN refusal IS NOT NULL THEN 'none' WHEN NOT covered THEN 'extrapolated' ELSE 'measured' END
        AS basis,
    coalesce(surface['sources'], transition['sources']) AS sources,
    coalesce(refusal, nullif(concat_ws(
        '; ',
        CASE WHEN h IS NOT NULL THEN _state_reason(liquid_range, _t, state) END,
        CASE WHEN _property = 'melting_temperature' AND liquid_range['melting_basis'] = 'disputed'
            THEN 'doubtful, as it conflicts with the measurements on the liquid or with its glass transition' END,
        transition['note'],
        CASE WHEN NOT covered THEN 'outside the measured ' || _surface_range(surface) END,
        _gap_reason(gap_from_k, gap_to_k),
        surface['note'],
        CASE WHEN answering = 'workspace'
            AND (other['n_sources'] > ${MANY_MORE_SOURCES} * n_sources OR other['covered'] > covered)
        THEN printf(
            'the reference evaluation gives %.5g%s, from %d source%s',
            other['value'], CASE _property ${PROPERTY_UNITS} END,
            other['n_sources'], CASE WHEN other['n_sources'] > 1 THEN 's' ELSE '' END
        ) END
    ), '')) AS reason,
    coalesce(best * exp(-g), transition['confidence_low']) AS confidence_low,
    coalesce(best * exp(g), transition['confidence_high']) AS confidence_high,
    state,
    answering AS evaluation
FROM chosen
