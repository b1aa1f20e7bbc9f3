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
