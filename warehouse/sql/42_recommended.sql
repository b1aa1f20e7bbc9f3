CREATE MACRO recommended(of_property, of_liquid, at_k, at_mpa) AS TABLE
-- The arguments are read before any table is in scope, so no column can stand in for them.
WITH arguments AS (
    SELECT
        _property_named(of_property::VARCHAR) AS _property,
        of_liquid::VARCHAR AS _name,
        at_k::DOUBLE AS _t,
        at_mpa::DOUBLE AS _p
),
asked AS (SELECT *, 1 AS place, _liquid_named(_name) AS _liquid FROM arguments)
SELECT * EXCLUDE (place) FROM (${ANSWERS});
COMMENT ON MACRO TABLE recommended IS
    'recommended(property, liquid, temperature_k, pressure_mpa): one row with the best value, its 95 % prediction interval, basis, sources, reason, 95 % confidence interval, state, and the evaluation that answered. For a transition, the temperature and pressure may be null.';

CREATE MACRO recommended_value(of_property, of_liquid, at_k, at_mpa) AS (
    SELECT answer.value FROM recommended(of_property, of_liquid, at_k, at_mpa) answer
);
COMMENT ON MACRO recommended_value IS
    'recommended_value(property, liquid, temperature_k, pressure_mpa): the best value alone, or null.';
