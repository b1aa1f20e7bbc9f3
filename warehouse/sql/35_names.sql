CREATE MACRO _abbreviated(text) AS TABLE
-- Each way to read the text as a salt of `_abbreviations`; null parts mean that it is ambiguous.
WITH given AS (
    -- Most calls give a label, which needs no reading.
    FROM (SELECT text AS _text) WHERE _text NOT IN (SELECT l.liquid FROM _liquids l)
),
cuts AS (
    SELECT _text, _at, left(_text, _at) AS _left, substr(_text, _at + 1) AS _right
    FROM given, range(2, 60) places(_at)
    WHERE _at < length(_text)
),
halves AS (
    SELECT
        _text,
        _at,
        unnest(['cation', 'anion']) AS _part,
        unnest([trim(_left, '[] -+/·.:_'), trim(_right, '[] -+/·.:_')]) AS _half
    FROM cuts
    -- An ordinary word is no pair of abbreviations: pyrrole is not [Pyrr][Ole].
    WHERE regexp_matches(_left, '(im|IM|[^A-Za-z])$$') OR regexp_matches(_right, '^[^a-z]')
),
meanings AS (
    SELECT
        _at,
        _part,
        -- `[Im]` is imidazolide, but in `EMI-Im` battery papers mean the imide.
        CASE WHEN lower(_half) <> 'im' OR contains(_text, ']') THEN a.smiles END AS _smiles
    FROM halves JOIN _all_abbreviations a ON a.part = _part AND lower(a.spelling) = lower(_half)
    -- The exact case comes first: `hmim` is hexyl, `Hmim` may also be the protonated base.
    QUALIFY (a.spelling = _half) = bool_or(a.spelling = _half) OVER (PARTITION BY _at, _part)
),
pairs AS (
    SELECT DISTINCT c._smiles AS _cation, a._smiles AS _anion
    FROM meanings c JOIN meanings a ON c._at = a._at AND c._part = 'cation' AND a._part = 'anion'
)
SELECT l.liquid, _cation IS NULL OR _anion IS NULL OR count(*) OVER () > 1 AS ambiguous
FROM pairs LEFT JOIN _liquids l ON l.cation_smiles = _cation AND l.anion_smiles = _anion
UNION ALL
SELECT l.liquid, a.smiles IS NULL
FROM given
JOIN _all_abbreviations a ON a.part = 'salt'
    AND translate(lower(a.spelling), '- ', '') = translate(lower(_text), '- ', '')
LEFT JOIN _liquids l ON l.smiles = a.smiles;
COMMENT ON MACRO TABLE _abbreviated IS 'Internal: the liquids that an abbreviation may mean.';

CREATE MACRO _liquid_named(text) AS (
    -- The argument is read before any table is in scope, so no column can stand in for it.
    SELECT coalesce(
        (SELECT l.liquid FROM _liquids l WHERE l.liquid = given._typed),
        (
            SELECT CASE WHEN NOT coalesce(bool_or(a.ambiguous), false) THEN coalesce(
                (SELECT min(n.liquid) FROM _liquid_names n WHERE lower(n.name) = lower(given._typed)
                 HAVING min(n.liquid) = max(n.liquid)),
                min(a.liquid)
            ) END
            FROM _abbreviated(given._typed) a
        ),
        (SELECT min(l.liquid) FROM _liquids l WHERE l.smiles = given._typed),
        (SELECT min(l.liquid) FROM _liquids l WHERE l.inchikey = given._typed)
    )
    FROM (SELECT trim(text::VARCHAR) AS _typed) given
);
COMMENT ON MACRO _liquid_named IS
    'Internal: the one liquid of a label, name, abbreviation, SMILES or InChIKey.';

CREATE MACRO _property_named(text) AS
    CASE WHEN text IS NULL OR text IN (${PROPERTY_NAMES}) THEN text
    ELSE CASE regexp_replace(lower(trim(text)), '[\s_-]+', '_', 'g') ${PROPERTY_SPELLINGS}
        ELSE error('''' || text || ''' names no single property. Choose from ' || ${PROPERTY_LIST})
    END END;
COMMENT ON MACRO _property_named IS 'Internal: the property of any of its spellings, or an error.';
