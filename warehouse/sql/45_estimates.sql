CREATE MACRO estimated_density(of_liquid, at_k, at_mpa) AS TABLE
-- The arguments are read before any table is in scope, so no column can stand in for them.
WITH arguments AS (SELECT of_liquid::VARCHAR AS _name, at_k::DOUBLE AS _t, at_mpa::DOUBLE AS _p),
found AS (
    SELECT
        _t,
        _p,
        e.*,
        l.molar_mass_g_mol AS mass,
        c.critical_temperature_k AS tc,
        c.boiling_temperature_k AS tb,
        c.critical_volume_cm3_mol AS vc,
        c.critical_pressure_mpa / (${VALDERRAMA_GAS_CONSTANT} * c.critical_temperature_k) AS ideal,
        coalesce(
            _t BETWEEN e.temperature_min_k - ${ESTIMATE_MARGIN_K} AND e.temperature_max_k + ${ESTIMATE_MARGIN_K}
                AND _p BETWEEN 0 AND e.pressure_max_mpa,
            false
        ) AS inside
    FROM arguments
    JOIN density_estimates e ON e.liquid = _liquid_named(_name)
    JOIN liquids l ON l.liquid = e.liquid
    JOIN critical_properties c ON c.liquid = e.liquid
)
SELECT
    liquid,
    method,
    _t AS temperature_k,
    _p AS pressure_mpa,
    1000 * mass * CASE
        WHEN NOT inside THEN NULL
        WHEN method = 'valderrama_robles' THEN ideal * pow(
            ${VALDERRAMA_FACTOR} * ideal * pow(vc, ${VALDERRAMA_EXPONENT}),
            -(1 + pow(1 - _t / tc, 2 / 7)) / (1 + pow(1 - tb / tc, 2 / 7))
        )
        ELSE 1 / (
            v0_cm3_mol + v1_cm3_mol_k * (_t - ${ROOM_K}) + v2_cm3_mol_k2 * pow(_t - ${ROOM_K}, 2)
            + vp_cm3_mol_mpa * (_p - ${STANDARD_PRESSURE_MPA})
        )
    END AS value,
    aad_pct,
    method_aad_pct,
    CASE WHEN NOT inside THEN coalesce(
        reason,
        printf(
            'The estimate holds from %.2f to %.2f K, up to %g MPa.',
            temperature_min_k, temperature_max_k, pressure_max_mpa
        )
    ) END AS reason
FROM found
ORDER BY method;
COMMENT ON MACRO TABLE estimated_density IS
    'estimated_density(liquid, temperature_k, pressure_mpa): one row for each published method, with its density in kg/m³ and its measured error, or the reason for none.';
