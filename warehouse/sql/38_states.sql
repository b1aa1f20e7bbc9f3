-- Where a salt is liquid. `r` is a row of liquid_ranges, or null.

CREATE MACRO _is_below_melting(r, t) AS
    CASE r['melting_basis']
        WHEN 'measured' THEN t < r['melting_k']
        WHEN 'compiled' THEN t < r['melting_low_k']
        -- Having been measured as a liquid counts against a prediction, though not for supercooling.
        WHEN 'predicted' THEN t < least(r['melting_low_k'], r['liquid_min_k'] - ${RANGE_MARGIN_K})
    END;
COMMENT ON MACRO _is_below_melting IS 'Internal: whether the melting point shows a salt to be supercooled.';

-- Where a mark and a melting point contradict each other, neither decides.
CREATE MACRO _is_marked(r, t) AS
    t <= r['supercooled_max_k'] + ${RANGE_MARGIN_K} AND r['melting_basis'] IS DISTINCT FROM 'disputed';
COMMENT ON MACRO _is_marked IS 'Internal: whether a source marks a salt as supercooled.';

CREATE MACRO _surely_molten_k(r) AS
    CASE r['melting_basis']
        WHEN 'measured' THEN r['melting_k']
        WHEN 'disputed' THEN greatest(
            r['liquid_min_k'] - ${RANGE_MARGIN_K}, r['supercooled_max_k'] + ${RANGE_MARGIN_K}
        )
        ELSE least(r['melting_high_k'], CASE WHEN r['liquid_min_k'] IS NOT NULL
            THEN greatest(r['liquid_min_k'] - ${RANGE_MARGIN_K}, r['melting_low_k']) END)
    END;
COMMENT ON MACRO _surely_molten_k IS 'Internal: the temperature from which a salt counts as liquid.';

CREATE MACRO _surely_intact_k(r) AS
    CASE WHEN r['decomposition_basis'] = 'measured' THEN r['decomposition_k']
    ELSE greatest(
        coalesce(r['decomposition_low_k'], ${USUALLY_INTACT_K}), r['liquid_max_k'] + ${RANGE_MARGIN_K}
    ) END;
COMMENT ON MACRO _surely_intact_k IS 'Internal: the temperature up to which a salt counts as liquid.';

-- The one definition of `state`. `covered`: the liquid was measured at this temperature and pressure.
CREATE MACRO _state(r, t, p, covered) AS
    CASE
        WHEN NOT coalesce(isfinite(t) AND t > 0 AND isfinite(p) AND p >= 0, false) THEN 'unknown'
        WHEN t > _surely_intact_k(r)
            AND (r['decomposition_basis'] = 'measured' OR t > r['decomposition_high_k'])
            THEN 'above_decomposition'
        WHEN _is_below_melting(r, t) OR _is_marked(r, t)
            OR (r['glass_basis'] = 'measured' AND t < r['glass_k'])
            THEN 'below_melting'
        WHEN t <= _surely_intact_k(r) AND t >= _surely_molten_k(r)
            + CASE WHEN covered OR p <= ${ATMOSPHERIC_MAX_MPA} THEN 0 ELSE ${MELTING_K_PER_MPA} * p END
            THEN 'liquid'
        ELSE 'unknown'
    END;
COMMENT ON MACRO _state IS 'Internal: liquid, below_melting, above_decomposition or unknown.';

CREATE MACRO _transition_text(what, basis, kelvin, low, high) AS
    CASE WHEN basis IN ('predicted', 'compiled')
        THEN printf('%s %s (%.0f to %.0f K)', basis, what, low, high)
        ELSE printf('%s (%.1f K)', what, kelvin)
    END;
COMMENT ON MACRO _transition_text IS 'Internal: a transition temperature, in words.';

CREATE MACRO _melting_text(r) AS _transition_text(
    'melting point', r['melting_basis'], r['melting_k'], r['melting_low_k'], r['melting_high_k']
);
COMMENT ON MACRO _melting_text IS 'Internal: the melting point, in words.';

CREATE MACRO _decomposition_text(r) AS _transition_text(
    'onset of decomposition', r['decomposition_basis'],
    r['decomposition_k'], r['decomposition_low_k'], r['decomposition_high_k']
);
COMMENT ON MACRO _decomposition_text IS 'Internal: the decomposition temperature, in words.';

CREATE MACRO _state_reason(r, t, state) AS
    CASE
        WHEN state = 'above_decomposition' THEN 'above the ' || _decomposition_text(r)
        WHEN state = 'below_melting' THEN CASE
            WHEN _is_below_melting(r, t) THEN 'below the ' || _melting_text(r)
            WHEN _is_marked(r, t)
                THEN 'below the melting point, as a source marks its data here as metastable'
            ELSE printf('below the melting point and the glass transition (%.1f K)', r['glass_k'])
        END || ', so the value is that of the supercooled liquid'
        WHEN state = 'liquid' AND r['melting_basis'] = 'disputed' AND t < r['melting_k']
            THEN 'taken as liquid, since many measurements contradict the one reported '
                || _melting_text(r)
        WHEN state = 'liquid' THEN NULL
        WHEN t > _surely_intact_k(r) THEN 'it may decompose here, given the ' || _decomposition_text(r)
        WHEN t >= _surely_molten_k(r) THEN 'it may be solid here, as pressure raises the melting point'
        WHEN r['melting_basis'] = 'disputed'
            THEN 'it may be solid here, as the evidence on its melting point conflicts'
        ELSE 'it may be solid here, given the ' || _melting_text(r)
    END;
COMMENT ON MACRO _state_reason IS 'Internal: what a state means for a value, or null.';
