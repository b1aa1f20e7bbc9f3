"""Time and peak memory of reading, adding and curating an archive the size of NIST's.

    python -m benchmarks.thermoml_archive FOLDER

The archive is generated, and needs 0.3 GB in FOLDER with the workspace's copy. Its values are
made up. Peak memory is read from the operating system, on Linux or macOS.
"""

import gzip
import json
import random
import subprocess
import sys
import tarfile
import tempfile
from functools import cache
from pathlib import Path

from benchmarks.manual import write_table

PAPERS, XML_BYTES, JSON_BYTES = 11_923, 2_200_000_000, 1_900_000_000
SALT_EVERY = 8
"""One paper in so many has an ionic liquid: a pure set, and the rest of the file mixtures."""
MALFORMED = (3, 8)
PURE_POINTS, MIXTURE_POINTS = 40, 50
_POINT_BYTES = 700
"""About that of NIST's points, with their uncertainties and indentation."""

_SALT = ("1-butyl-3-methylimidazolium tetrafluoroborate", "C8H15BF4N2", "")
_AMINE = ("pyridine", "C5H5N", "InChI=1S/C5H5N/c1-2-4-6-5-3-1/h1-5H")
_WATER = ("water", "H2O", "InChI=1S/H2O/h1H2")

_MEASURE = """
import resource, sys
{}
usage = resource.getrusage(resource.RUSAGE_SELF)
peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
print(usage.ru_utime + usage.ru_stime, peak)
"""
_READ = """
from pathlib import Path
from pipeline.ingest.files import read_files
from pipeline.ingest.parsed import Options
read_files([(Path(sys.argv[1]), "ThermoML.tgz", Options())])
"""
_ADD = """
from pipeline.cli.main import app
app(["add", sys.argv[1], "--workspace", sys.argv[2], *{}], standalone_mode=False)
"""
_CURATE = """
import shutil
from pathlib import Path
from pipeline.curation.curate import curate
from pipeline.orchestration.parse_cache import read_inbox_cached
from pipeline.orchestration.workers import Workers
from warehouse.workspace import Workspace
workspace = Workspace(Path(sys.argv[2]))
shutil.rmtree(workspace.cache)
curate(workspace, read_inbox_cached(workspace, Workers())[0])
"""
_WORK = {
    "Reading alone": _READ,
    "`add --dry-run --table mixture_measurements`": _ADD.format(
        ["--dry-run", "--table", "mixture_measurements"]
    ),
    "`add`": _ADD.format([]),
    "A run's reading and curation": _CURATE,
}


def write_archive(path: Path, papers: int = PAPERS) -> None:
    """A .tgz of several gzip members, so that what papers share is compressed only once."""
    with path.open("wb") as archive:
        for number in range(papers):
            head = _head(number).encode()
            stem = f"10.1021/paper{number}"
            archive.write(_tar_entry(f"{stem}.json", b"", _twin()))
            archive.write(_tar_entry(f"{stem}.xml", head, _mixtures()))
        archive.write(gzip.compress(bytes(2 * tarfile.BLOCKSIZE)))


def _tar_entry(name: str, own: bytes, shared: bytes) -> bytes:
    entry = tarfile.TarInfo(name)
    entry.size = len(own) + len(shared)
    padding = bytes(-entry.size % tarfile.BLOCKSIZE)
    return gzip.compress(entry.tobuf() + own, 1) + _compressed(shared) + gzip.compress(padding, 1)


_compressed = cache(gzip.compress)


def _head(number: int) -> str:
    has_salt = number % SALT_EVERY == 0
    compounds = "".join(
        f"<Compound><RegNum><nOrgNum>{i}</nOrgNum></RegNum><sStandardInChI>{inchi}</sStandardInChI>"
        f"<sCommonName>{name}</sCommonName><sFormulaMolec>{formula}</sFormulaMolec></Compound>"
        for i, (name, formula, inchi) in enumerate([_SALT if has_salt else _AMINE, _WATER], 1)
    )
    densities = [(283 + i, 1210 - 0.7 * i + number / PAPERS, None) for i in range(PURE_POINTS)]
    return (
        '<?xml version="1.0"?><DataReport xmlns="http://www.iupac.org/namespaces/ThermoML">'
        "<Citation><sAuthor>Doe, J.</sAuthor><sPubName>J. Test</sPubName><yrPubYr>2015</yrPubYr>"
        f"<sTitle>Paper {'&' if number in MALFORMED else number}</sTitle>"
        f"<sDOI>10.1021/paper{number}</sDOI><sVol>60</sVol><sPage>{number + 1}</sPage></Citation>"
        f"{compounds}{_block(densities)}"
    )


@cache
def _mixtures() -> bytes:
    noise = random.Random(0)
    n_points = XML_BYTES // PAPERS // _POINT_BYTES - PURE_POINTS
    points = [
        (283 + i // 10, 1150 + 5 * (i % 10) + noise.random(), 0.05 + i % 10 / 10)
        for i in range(n_points)
    ]
    sets = (points[i : i + MIXTURE_POINTS] for i in range(0, n_points, MIXTURE_POINTS))
    return ("".join(map(_block, sets)) + "</DataReport>\n").encode()


@cache
def _twin() -> bytes:
    noise = random.Random(0)
    row = {"VariableValue": [{"nVarNumber": 1, "nVarDigits": 5}], "tml_elements": ["x" * 200]}
    rows = [{**row, "nPropValue": noise.random()} for _ in range(JSON_BYTES // PAPERS // 315)]
    return json.dumps({"Citation": {}, "Compound": [], "PureOrMixtureData": rows}).encode()


def _block(points: list[tuple[int, float, float | None]]) -> str:
    """Densities, as (temperature, value, mole fraction); without a fraction, of compound 1."""
    first = "<RegNum><nOrgNum>1</nOrgNum></RegNum>"
    labels = ["<VariableType><eTemperature>Temperature, K</eTemperature></VariableType>"]
    if points[0][2] is not None:
        fraction = "<eComponentComposition>Mole fraction</eComponentComposition>"
        labels.append(f"<VariableType>{fraction}</VariableType>{first}")
    rows = (
        "<NumValues>"
        + "".join(
            f"<VariableValue><nVarNumber>{i}</nVarNumber><nVarValue>{state:g}</nVarValue>"
            "</VariableValue>"
            for i, state in enumerate((temperature, mole_fraction)[: len(labels)], 1)
        )
        + f"<PropertyValue><nPropNumber>1</nPropNumber><nPropValue>{value:.4f}</nPropValue>"
        "</PropertyValue></NumValues>"
        for temperature, value, mole_fraction in points
    )
    numbers = range(1, len(labels) + 1)
    return "".join(
        [
            "<PureOrMixtureData>",
            *(f"<Component><RegNum><nOrgNum>{i}</nOrgNum></RegNum></Component>" for i in numbers),
            "<Property><nPropNumber>1</nPropNumber><Property-MethodID><PropertyGroup>"
            "<VolumetricProp><ePropName>Mass density, kg/m3</ePropName></VolumetricProp>"
            "</PropertyGroup></Property-MethodID></Property>"
            "<PhaseID><ePhase>Liquid</ePhase></PhaseID>",
            *(
                f"<Variable><nVarNumber>{i}</nVarNumber><VariableID>{label}</VariableID></Variable>"
                for i, label in enumerate(labels, 1)
            ),
            *(row.ljust(_POINT_BYTES) for row in rows),
            "</PureOrMixtureData>",
        ]
    )


def main(folder: Path) -> None:
    with tempfile.TemporaryDirectory(dir=folder) as scratch:
        archive, workspace = Path(scratch, "ThermoML.tgz"), Path(scratch, "workspace")
        write_archive(archive)
        unpacked = PAPERS * (len(_head(0)) + len(_mixtures()) + len(_twin()))
        print(f"{archive.stat().st_size / 1e6:.0f} MB, and {unpacked / 1e9:.2f} GB unpacked")
        rows = []
        for name, code in _WORK.items():
            command = [sys.executable, "-c", _MEASURE.format(code), archive, workspace]
            printed = subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout
            seconds, peak = map(float, printed.splitlines()[-1].split())
            rows.append([name, f"{seconds:.0f}", f"{peak / 1e9:.2f} GB"])
    write_table("methods/speed.md", "thermoml", ("Work", "CPU-seconds", "Peak memory"), rows)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
