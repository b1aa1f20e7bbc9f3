-- The equations of pipeline/equations/surface.py. `s` is a row of a table of surfaces.

CREATE MACRO _surface_x(s, t) AS (t - 298.15) / (100 * (1 + s['bend_per_k'] * (t - 298.15)));
COMMENT ON MACRO _surface_x IS 'Internal: the reduced temperature x of a surface.';

CREATE MACRO _surface_q(s, p) AS
    CASE WHEN p BETWEEN 0.08 AND 0.11 THEN 0
    ELSE ln(1 + (p - 0.101325) / s['pressure_scale_mpa']) END;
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
    CASE WHEN p > 0.11
    THEN t BETWEEN s['compressed_min_k'] - 0.25 AND s['compressed_max_k'] + 0.25
        AND p * 1.01 >= s['pressure_min_mpa'] AND p <= s['pressure_max_mpa'] * 1.01
    ELSE t BETWEEN s['temperature_min_k'] - 0.25 AND s['temperature_max_k'] + 0.25
        AND 0.101325 * 1.01 >= s['pressure_min_mpa'] END;
COMMENT ON MACRO _surface_covers IS 'Internal: whether a state is inside the measured range.';

CREATE MACRO _surface_half_width(s, t, p) AS
    sqrt(
        s['width'] ** 2
        + (s['width_per_x'] * (_surface_x(s, t) - _surface_x(s, s['temperature_centre_k']))) ** 2
        + (s['width_per_q'] * _surface_q(s, p)) ** 2
    )
    + s['widening_per_x']
        * abs(_surface_x(s, t) - _surface_clip(s, t, s['temperature_min_k'], s['temperature_max_k']))
    + s['widening_per_q'] * (
        abs(_surface_q(s, p)
            - _surface_q(s, least(greatest(p, s['pressure_min_mpa']), s['pressure_max_mpa'])))
        + abs(_surface_q(s, p)
            * (_surface_x(s, t) - _surface_clip(s, t, s['compressed_min_k'], s['compressed_max_k'])))
    );
COMMENT ON MACRO _surface_half_width IS 'Internal: h, where the 95 % interval is value · exp(±h).';

CREATE MACRO _surface_range(s) AS
    printf('%g', s['temperature_min_k'])
    || CASE WHEN s['temperature_max_k'] > s['temperature_min_k']
        THEN printf(' to %g', s['temperature_max_k']) ELSE '' END
    || CASE WHEN s['pressure_max_mpa'] <= 0.11 THEN ' K at atmospheric pressure'
        ELSE printf(' K and %.3g to %.4g MPa', s['pressure_min_mpa'], s['pressure_max_mpa']) END
    || CASE WHEN s['compressed_min_k'] > s['temperature_min_k']
            OR s['compressed_max_k'] < s['temperature_max_k']
        THEN printf(' (under pressure %g to %g K)', s['compressed_min_k'], s['compressed_max_k'])
        ELSE '' END;
COMMENT ON MACRO _surface_range IS 'Internal: the measured range, in words.';

CREATE MACRO _liquid_named(text) AS (
    -- The argument is read before any table is in scope, so no column can stand in for it.
    SELECT coalesce(
        (SELECT l.liquid FROM liquids l WHERE l.liquid = given._text),
        (SELECT min(n.liquid) FROM liquid_names n WHERE lower(n.name) = lower(given._text)
         HAVING min(n.liquid) = max(n.liquid)),
        (SELECT min(l.liquid) FROM liquids l WHERE l.smiles = given._text),
        (SELECT min(l.liquid) FROM liquids l WHERE l.inchikey = given._text)
    )
    FROM (SELECT trim(text::VARCHAR) AS _text) given
);
COMMENT ON MACRO _liquid_named IS 'Internal: the one liquid of a label, name, SMILES or InChIKey.';
