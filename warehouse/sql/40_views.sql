CREATE VIEW deviations AS
WITH compared AS (
    SELECT m.*, p.consensus_deviation_pct
    FROM measurements m JOIN recommended_points p USING (measurement_id)
    WHERE m.comparable AND NOT p.stray
        AND coalesce(abs(m.wavelength_nm - ${SODIUM_D_NM}) <= ${SAME_WAVELENGTH_NM}, true)
)
SELECT
    m.source, o.reference, m.liquid, m.property, m.temperature_k, m.pressure_mpa,
    100 * (m.value / _surface_value(s, m.temperature_k, m.pressure_mpa) - 1) AS deviation_pct,
    m.measurement_id
FROM compared m
JOIN source_offsets o ON o.source = m.source AND o.liquid = m.liquid AND o.property = m.property
-- The outer join and the coalesce pin the order of the joins; another is several times slower.
LEFT JOIN source_surfaces s
    ON s.source = o.reference AND s.liquid = o.liquid AND s.property = o.property
WHERE coalesce(_surface_covers(s, m.temperature_k, m.pressure_mpa), false)
UNION ALL
SELECT
    source, 'consensus', liquid, property, temperature_k, pressure_mpa,
    consensus_deviation_pct, measurement_id
FROM compared
WHERE consensus_deviation_pct IS NOT NULL;
COMMENT ON VIEW deviations IS
    'One point against the smooth surface of one reference, inside its range: the points behind source_offsets.';
COMMENT ON COLUMN deviations.source IS 'Key of the paper or lab record.';
COMMENT ON COLUMN deviations.reference IS 'Another source, or `consensus`: all sources but this one.';
COMMENT ON COLUMN deviations.liquid IS 'Label of the liquid.';
COMMENT ON COLUMN deviations.property IS 'The property.';
COMMENT ON COLUMN deviations.temperature_k IS 'Temperature. Unit: K.';
COMMENT ON COLUMN deviations.pressure_mpa IS 'Absolute pressure. Unit: MPa.';
COMMENT ON COLUMN deviations.deviation_pct IS '100 (source / reference − 1). Unit: %.';
COMMENT ON COLUMN deviations.measurement_id IS 'The point.';

CREATE VIEW calibrated_measurements AS
SELECT * EXCLUDE (shared_pct),
    CASE WHEN shared_pct > -100 THEN value / (1 + shared_pct / 100) END AS calibrated_value,
    shared_pct AS calibration_pct
FROM (
    SELECT
        m.measurement_id, m.source, m.liquid, m.property, m.temperature_k, m.pressure_mpa, m.value,
        CASE WHEN c.offset_significant THEN c.shared_offset_pct ELSE 0 END
        + CASE WHEN c.drift_significant
            THEN c.shared_drift_pct_per_100k * (m.temperature_k - c.temperature_mean_k) / 100
            ELSE 0 END AS shared_pct
    FROM measurements m LEFT JOIN source_calibrations c USING (source, property)
    WHERE m.comparable
);
COMMENT ON VIEW calibrated_measurements IS
    'Each comparable point, beside its value without the significant offset and drift that the liquids of its source share.';
COMMENT ON COLUMN calibrated_measurements.measurement_id IS 'The point.';
COMMENT ON COLUMN calibrated_measurements.source IS 'Key of the paper or lab record.';
COMMENT ON COLUMN calibrated_measurements.liquid IS 'Label of the liquid.';
COMMENT ON COLUMN calibrated_measurements.property IS 'The property.';
COMMENT ON COLUMN calibrated_measurements.temperature_k IS 'Temperature. Unit: K.';
COMMENT ON COLUMN calibrated_measurements.pressure_mpa IS 'Absolute pressure. Unit: MPa.';
COMMENT ON COLUMN calibrated_measurements.value IS 'The value as measured.';
COMMENT ON COLUMN calibrated_measurements.calibrated_value IS 'value / (1 + calibration_pct / 100).';
COMMENT ON COLUMN calibrated_measurements.calibration_pct IS 'What source_calibrations finds at this temperature; 0 where it finds nothing significant. Unit: %.';
