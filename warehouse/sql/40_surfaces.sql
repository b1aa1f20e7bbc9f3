-- The equations of pipeline/equations/surface.py. `s` is a row of a table of surfaces.

CREATE MACRO _surface_x(s, t) AS
    (t - ${ROOM_K}) / (${TEMPERATURE_SCALE_K} * (1 + s['bend_per_k'] * (t - ${ROOM_K})));
COMMENT ON MACRO _surface_x IS 'Internal: the reduced temperature x of a surface.';

CREATE MACRO _surface_q(s, p) AS
    CASE WHEN p BETWEEN ${ATMOSPHERIC_MIN_MPA} AND ${ATMOSPHERIC_MAX_MPA} THEN 0
    ELSE ln(1 + (p - ${STANDARD_PRESSURE_MPA}) / s['pressure_scale_mpa']) END;
COMMENT ON MACRO _surface_q IS 'Internal: the reduced pressure q of a surface.';

CREATE MACRO _surface_clip(s, t, span_min, span_max) AS
    _surface_x(s, least(greatest(t, span_min), span_max));
COMMENT ON MACRO _surface_clip IS 'Internal: x at the nearest temperature of a range.';

CREATE MACRO _surface_logarithm(s, x, inside, q) AS
    s['c00'] + inside * (s['c10'] + inside * (s['c20'] + inside * s['c30']))
    + q * (s['c01'] + inside * (s['c11'] + inside * s['c21']) + q * (s['c02'] + inside * s['c12']))
    + (x - inside) * CASE WHEN x < inside THEN s['slope_below'] ELSE s['slope_above'] END;
COMMENT ON MACRO _surface_logarithm IS 'Internal: the logarithm of a surface at x and q.';

CREATE MACRO _surface_value(s, t, p) AS exp(_surface_logarithm(
    s,
    _surface_x(s, t),
    _surface_clip(s, t, s['temperature_min_k'], s['temperature_max_k']),
    _surface_q(s, p)
));
COMMENT ON MACRO _surface_value IS 'Internal: the value of a surface.';

CREATE MACRO _surface_covers(s, t, p) AS
    CASE WHEN p > ${ATMOSPHERIC_MAX_MPA}
    THEN t BETWEEN s['compressed_min_k'] - ${RANGE_MARGIN_K} AND s['compressed_max_k'] + ${RANGE_MARGIN_K}
        AND p * ${RANGE_PRESSURE_FACTOR} >= s['pressure_min_mpa'] AND p <= s['pressure_max_mpa'] * ${RANGE_PRESSURE_FACTOR}
    ELSE t BETWEEN s['temperature_min_k'] - ${RANGE_MARGIN_K} AND s['temperature_max_k'] + ${RANGE_MARGIN_K}
        AND ${STANDARD_PRESSURE_MPA} * ${RANGE_PRESSURE_FACTOR} >= s['pressure_min_mpa'] END;
COMMENT ON MACRO _surface_covers IS 'Internal: whether a state is inside the measured range.';

CREATE MACRO _surface_widening(s, t, p) AS
    s['widening_per_x']
        * abs(_surface_x(s, t) - _surface_clip(s, t, s['temperature_min_k'], s['temperature_max_k']))
    + s['widening_per_q'] * (
        abs(_surface_q(s, p)
            - _surface_q(s, least(greatest(p, s['pressure_min_mpa']), s['pressure_max_mpa'])))
        + abs(_surface_q(s, p)
            * (_surface_x(s, t) - _surface_clip(s, t, s['compressed_min_k'], s['compressed_max_k'])))
    );
COMMENT ON MACRO _surface_widening IS 'Internal: what either half-width gains beyond the measured range.';

CREATE MACRO _surface_half_width(s, t, p) AS
    sqrt(
        s['width'] ** 2
        + (s['width_per_x'] * (_surface_x(s, t) - _surface_x(s, s['temperature_centre_k']))) ** 2
        + (s['width_per_q'] * _surface_q(s, p)) ** 2
    )
    + _surface_widening(s, t, p);
COMMENT ON MACRO _surface_half_width IS 'Internal: h, where the 95 % prediction interval is value · exp(±h).';

CREATE MACRO _surface_step(s, t) AS
    CASE WHEN t <= s['temperature_min_k'] THEN 0 WHEN t >= s['temperature_max_k'] THEN ${CONFIDENCE_STEPS}
    ELSE ${CONFIDENCE_STEPS} * (t - s['temperature_min_k']) / (s['temperature_max_k'] - s['temperature_min_k']) END;
COMMENT ON MACRO _surface_step IS 'Internal: where a temperature lies among the knots of confidence_widths.';

CREATE MACRO _interpolate(knots, step) AS
    knots[floor(step)::INTEGER + 1] * (1 - step % 1) + knots[ceil(step)::INTEGER + 1] * (step % 1);
COMMENT ON MACRO _interpolate IS 'Internal: linear interpolation in a list, whose first element is at 0.';

-- `s` also has the columns of confidence_widths.
CREATE MACRO _surface_confidence(s, t, p) AS
    sqrt(
        _interpolate(
            [s['g0'], s['g1'], s['g2'], s['g3'], s['g4'], s['g5'], s['g6']], _surface_step(s, t)
        ) ** 2
        + (s['g_per_q'] * _surface_q(s, p)) ** 2
    )
    + _surface_widening(s, t, p);
COMMENT ON MACRO _surface_confidence IS 'Internal: g, where the 95 % confidence interval is value · exp(±g).';

CREATE MACRO _surface_range(s) AS
    printf('%g', s['temperature_min_k'])
    || CASE WHEN s['temperature_max_k'] > s['temperature_min_k']
        THEN printf(' to %g', s['temperature_max_k']) ELSE '' END
    || CASE WHEN s['pressure_max_mpa'] <= ${ATMOSPHERIC_MAX_MPA} THEN ' K at atmospheric pressure'
        ELSE printf(' K and %.3g to %.4g MPa', s['pressure_min_mpa'], s['pressure_max_mpa']) END
    || CASE WHEN s['compressed_min_k'] > s['temperature_min_k']
            OR s['compressed_max_k'] < s['temperature_max_k']
        THEN printf(' (under pressure %g to %g K)', s['compressed_min_k'], s['compressed_max_k'])
        ELSE '' END;
COMMENT ON MACRO _surface_range IS 'Internal: the measured range, in words.';

CREATE MACRO _gap_reason(from_k, to_k) AS
    printf('interpolated across a gap in the data from %g to %g K', from_k, to_k);
COMMENT ON MACRO _gap_reason IS 'Internal: a gap in the measured temperatures, in words, or null.';

CREATE MACRO _possible_range(of_property) AS CASE of_property ${POSSIBLE_RANGES} END;
COMMENT ON MACRO _possible_range IS 'Internal: the lowest and highest possible value of a property.';

-- `r` is a row of liquid_ranges.
CREATE MACRO _glass_refusal(r, t) AS
    CASE WHEN t < r['glass_k'] THEN printf(
        'below the %sglass transition (%.1f K)',
        CASE WHEN r['glass_basis'] <> 'measured' THEN r['glass_basis'] || ' ' ELSE '' END,
        r['glass_k']
    ) END;
COMMENT ON MACRO _glass_refusal IS 'Internal: why nothing is extrapolated or predicted at a temperature, or null.';

-- The one definition of when a surface gives no value: `get` and `compare` both call it.
CREATE MACRO _surface_refusal(s, r, t, p) AS
    CASE
        WHEN _surface_covers(s, t, p) THEN NULL
        WHEN t < r['glass_k'] THEN _glass_refusal(r, t) || ', and outside'
        WHEN t NOT BETWEEN s['temperature_min_k'] - ${MAX_EXTRAPOLATION_K}
            AND s['temperature_max_k'] + ${MAX_EXTRAPOLATION_K}
            THEN 'more than ${MAX_EXTRAPOLATION_K} K outside'
        WHEN p NOT BETWEEN s['pressure_min_mpa'] - ${MAX_EXTRAPOLATION_MPA}
            AND s['pressure_max_mpa'] + ${MAX_EXTRAPOLATION_MPA}
            THEN 'more than ${MAX_EXTRAPOLATION_MPA} MPa outside'
        WHEN s['bend_per_k'] > 0 AND t < least(${GLASS_REGION_K}, s['temperature_min_k'])
            THEN 'too near the glass transition to go beyond'
        WHEN _surface_value(s, t, p)
            NOT BETWEEN _possible_range(s['property'])[1] AND _possible_range(s['property'])[2]
            THEN 'not a possible value for an ionic liquid here, outside'
        WHEN _surface_half_width(s, t, p) > ln(${MAX_INTERVAL_FACTOR})
            THEN 'uncertain by more than a factor of ${MAX_INTERVAL_FACTOR} here, outside'
    END || ' the measured ' || _surface_range(s);
COMMENT ON MACRO _surface_refusal IS 'Internal: why a recommended surface gives no value at a state, or null.';
