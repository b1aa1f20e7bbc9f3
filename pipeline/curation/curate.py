"""From `raw/` and the inbox to the curated tables: every step of curation, in order."""

import polars as pl

from pipeline.curation.compiled import compiled_rows
from pipeline.curation.copies import link_copies
from pipeline.curation.corrections import Correction, apply_corrections, read_corrections
from pipeline.curation.curator_files import read_structures
from pipeline.curation.identifiers import kept_points, with_ids
from pipeline.curation.misnamed import adopt_structures
from pipeline.curation.mixtures.curate import PureLiterature, curate_mixtures, preview_mixtures
from pipeline.curation.names import abbreviations, cas_structures, liquid_names
from pipeline.curation.plausibility import refuse_impossible
from pipeline.curation.provenance import copies_of, effective_changes, with_kept_id
from pipeline.curation.sources import identify_sources
from pipeline.curation.standardize import standardize
from pipeline.curation.transitions import transition_rows
from pipeline.curation.validation import refuse_invalid
from pipeline.curation.wide_frames import rows_where, with_looked_up
from pipeline.ingest.bundled import paper_folders, read_papers
from pipeline.ingest.inbox import parse, read_inbox
from pipeline.ingest.parsed import Parsed
from schemas.abbreviations import Abbreviations
from schemas.base import Table, Tables
from schemas.curated import CompiledValues, Datasets, LiquidNames, Liquids, Measurements, Sources
from schemas.phase_transitions import PhaseTransitions
from schemas.provenance import Copies, Corrections, Rejections
from schemas.readings import IS_MIXTURE
from warehouse.workspace import Workspace

_IS_CITED = pl.col("destination") != CompiledValues.table()


def curate(workspace: Workspace, inbox: Parsed | None = None) -> Tables:
    """`inbox` is the workspace's files, if the caller has parsed them already."""
    papers, declared = read_papers()
    parsed = refuse_invalid(Parsed.concat([papers, inbox or read_inbox(workspace, parse)]))
    structures, corrections = read_structures(workspace.structures), _corrections(workspace)
    points, liquids, unreadable = standardize(parsed.readings.filter(~IS_MIXTURE), structures)
    compiled, impossible_compiled = refuse_impossible(bound_for(CompiledValues, points))
    points, sources = identify_sources(points.filter(_IS_CITED), declared)
    points = adopt_structures(points, liquids)
    points, changes, unused = apply_corrections(
        points, [c for c in corrections if not c.of_mixture]
    )
    points, impossible = refuse_impossible(points)
    points = link_copies(points)
    kept = kept_points(points)
    measured = with_ids(bound_for(Measurements, kept))

    mixtures, refused_mixtures = curate_mixtures(
        rows_where(parsed.readings, IS_MIXTURE),
        PureLiterature(points, liquids, sources, declared, structures),
        [c for c in corrections if c.of_mixture],
    )

    changes = effective_changes(changes, points)
    named = pl.concat(
        [frame.select("liquid", "liquid_name", "cas") for frame in (points, compiled)]
    )
    held = pl.concat([kept["liquid"], compiled["liquid"]]).implode()
    liquids = liquids.filter(pl.col("liquid").is_in(held))
    listed = pl.concat([kept["source"], declared["source_key"]]).implode()
    rejections = [parsed.rejections, unreadable, unused, impossible, impossible_compiled]
    frames: dict[type[Table], pl.DataFrame] = {
        Sources: sources.filter(pl.col("source").is_in(listed)),
        Liquids: liquids,
        LiquidNames: liquid_names(named, liquids),
        Abbreviations: abbreviations(liquids),
        Datasets: measured.group_by("dataset_id", maintain_order=True).agg(
            pl.all().first(), n_points=pl.len()
        ),
        Measurements: measured,
        PhaseTransitions: transition_rows(bound_for(PhaseTransitions, kept), changes),
        CompiledValues: compiled_rows(compiled),
        Copies: _ordered(Copies, copies_of(measured, points)),
        Corrections: _ordered(Corrections, with_kept_id(changes, measured)),
        Rejections: _ordered(Rejections, pl.concat([*rejections, refused_mixtures])),
        **mixtures,
    }
    return {model.table(): model.check(model.conform(frame)) for model, frame in frames.items()}


def preview(parsed: Parsed, workspace: Workspace) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The points and the rejections of new files on their own, before copies are removed.

    The points are of every kind; `bound_for` selects those of one table.
    """
    papers, declared = read_papers()
    parsed = refuse_invalid(parsed)
    structures = cas_structures(parsed.readings, workspace) | read_structures(workspace.structures)
    points, liquids, unreadable = standardize(
        pl.concat([papers.readings, parsed.readings.filter(~IS_MIXTURE)]), structures
    )
    points, sources = identify_sources(points, declared)
    mixtures, refused_mixtures = preview_mixtures(
        rows_where(parsed.readings, IS_MIXTURE),
        PureLiterature(points, liquids, sources, declared, structures),
    )
    points, impossible = refuse_impossible(points.filter(pl.col("format") != "paper"))
    smiles = liquids.select("liquid", liquid_smiles="smiles")
    points = with_looked_up(with_ids(points, keep_order=True), smiles, "liquid")
    rejections = pl.concat([parsed.rejections, unreadable, impossible, refused_mixtures])
    is_new = ~pl.col("file").is_in(papers.readings["file"].implode())
    # If the columns were chunked unlike each other, the next step would copy them all.
    points = pl.concat([points.rechunk(), mixtures.rechunk()], how="diagonal_relaxed")
    return points, _ordered(Rejections, rejections.filter(is_new))


def bound_for(table: type[Table], points: pl.DataFrame) -> pl.DataFrame:
    """The points that go to `table`."""
    return points.filter(pl.col("destination") == table.table())


def _corrections(workspace: Workspace) -> list[Correction]:
    files = {f"raw/{f.name}/corrections.csv": f / "corrections.csv" for f in paper_folders()}
    files[workspace.corrections.name] = workspace.corrections
    return [one for name, path in files.items() for one in read_corrections(path, name)]


def _ordered(model: type[Table], frame: pl.DataFrame) -> pl.DataFrame:
    return model.conform(frame).sort(pl.all())
