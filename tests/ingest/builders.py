"""Small files in the shapes of ILThermo and ThermoML. Numbers are Gardas's and Machanová's."""

import io
import json
import tarfile
import zipfile

from pipeline.ingest.files import read_files
from pipeline.ingest.parsed import Options
from schemas.provenance import Rejections
from schemas.readings import Readings

NAME = "1-ethyl-3-methylimidazolium tetrafluoroborate"
CITATION = "Gardas, R. L.; Tomé, L. I. N. (2007) J. Chem. Eng. Data 52, 1881-1888."
DENSITY = "Specific density, kg/m<SUP>3</SUP>"
TEMPERATURE, PRESSURE = ["Temperature, K", None], ["Pressure, kPa", None]


def read(content, file="file", **options):
    """What the readers make of `content`, checked against the schemas."""
    if isinstance(content, dict | list):
        content = json.dumps(content)
    if isinstance(content, str):
        content = content.encode()
    parsed = read_files([(content, file, Options(**options))])
    return Readings.check(parsed.readings), Rejections.check(parsed.rejections)


def component(name=NAME, sample=(("Purity:", "99 mass %;0.0365 water mass %"),)):
    formula = "C<SUB>6</SUB>H<SUB>11</SUB>BF<SUB>4</SUB>N<SUB>2</SUB>"
    return {"idout": "AAbCdE", "name": name, "formula": formula, "mw": "197.97", "sample": sample}


def ilthermo_set(label=DENSITY, phase="Liquid", **changes):
    return {
        "title": "Volumetric properties: Specific density",
        "ref": {"full": CITATION, "title": "P<em>&rho;</em>T Measurements  "},
        "components": [component()],
        "dhead": [TEMPERATURE, PRESSURE, [label, phase]],
        "data": [[["293.15"], ["100"], ["1305.50", "1.0"]], [["293.15"], ["7500"], ["1308.6"]]],
        "phases": [phase],
        "constr": [],
        "solvent": None,
        "footer": "",
        "expmeth": "Vibrating tube method",
        **changes,
    }


def variable(number, label, kind):
    return (
        f"<Variable><nVarNumber>{number}</nVarNumber><VariableID><VariableType>"
        f"<{kind}>{label}</{kind}></VariableType></VariableID></Variable>"
    )


def constraint(label="Pressure, kPa", value=100, kind="ePressure"):
    return (
        f"<Constraint><ConstraintID><ConstraintType><{kind}>{label}</{kind}></ConstraintType>"
        f"</ConstraintID><nConstraintValue>{value}</nConstraintValue>"
        "<nConstrDigits>3</nConstrDigits></Constraint>"
    )


def definition(
    label="Mass density, kg/m3",
    number=1,
    phase="Liquid",
    method="<eMethodName>Vibrating tube method</eMethodName>",
    presentation="Direct value, X",
    assessment="",
):
    return (
        f"<Property><nPropNumber>{number}</nPropNumber><Property-MethodID><PropertyGroup>"
        f"<VolumetricProp><ePropName>{label}</ePropName>{method}</VolumetricProp></PropertyGroup>"
        f"</Property-MethodID><PropPhaseID><ePropPhase>{phase}</ePropPhase></PropPhaseID>"
        f"<ePresentation>{presentation}</ePresentation>{assessment}</Property>"
    )


def point(temperature="293.15", *values, uncertainty=""):
    stated = "".join(
        f"<PropertyValue><nPropNumber>{number}</nPropNumber><nPropValue>{value}</nPropValue>"
        f"<nPropDigits>5</nPropDigits>{uncertainty}</PropertyValue>"
        for number, value in enumerate(values or ["1305.5"], 1)
    )
    return (
        f"<NumValues><VariableValue><nVarNumber>1</nVarNumber><nVarValue>{temperature}</nVarValue>"
        f"<nVarDigits>5</nVarDigits></VariableValue>{stated}</NumValues>"
    )


def block(properties=None, points=None, conditions=None, compounds=(1,), phases=("Liquid",)):
    return "".join(
        [
            "<PureOrMixtureData>",
            *(f"<Component><RegNum><nOrgNum>{n}</nOrgNum></RegNum></Component>" for n in compounds),
            properties or definition(),
            *(f"<PhaseID><ePhase>{phase}</ePhase></PhaseID>" for phase in phases),
            constraint() if conditions is None else conditions,
            variable(1, "Temperature, K", "eTemperature"),
            point() if points is None else points,
            "</PureOrMixtureData>",
        ]
    )


WATER = "<nWaterMassPerCent>.0365</nWaterMassPerCent>"
INCHI = "InChI=1S/C6H11N2.BF4/c1-3-8-5-4-7(2)6-8;2-1(3,4)5/h4-6H,3H2,1-2H3;/q+1;-1"


def thermoml(*blocks, purity=WATER, prolog='<?xml version="1.0" encoding="UTF-8"?>'):
    return f"""{prolog}
<DataReport xmlns="http://www.iupac.org/namespaces/ThermoML">
  <Version><nVersionMajor>4</nVersionMajor><nVersionMinor>0</nVersionMinor></Version>
  <Citation>
    <sAuthor>Gardas, R. L.[Ramesh L.]</sAuthor><sAuthor>Tomé, L. I. N.</sAuthor>
    <sPubName>J. Chem. Eng. Data</sPubName><yrPubYr>2007</yrPubYr><sTitle>Measurements</sTitle>
    <sDOI>10.1021/JE700205N</sDOI><sVol>52</sVol><sPage>1881-1888</sPage>
  </Citation>
  <Compound>
    <RegNum><nOrgNum>1</nOrgNum></RegNum><sStandardInChI>{INCHI}</sStandardInChI>
    <sCommonName>{NAME}</sCommonName><sFormulaMolec>C6H11BF4N2</sFormulaMolec>
    <Sample><nSampleNm>1</nSampleNm><purity><nStep>1</nStep>{purity}</purity></Sample>
  </Compound>
  <Compound>
    <RegNum><nOrgNum>2</nOrgNum></RegNum>
    <sCommonName>water</sCommonName><sFormulaMolec>H2O</sFormulaMolec>
  </Compound>
  {"".join(blocks or [block()])}
</DataReport>"""


def zipped(members, method=zipfile.ZIP_DEFLATED):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


def tarred(members, compression=""):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode=f"w:{compression}") as archive:
        for name, content in members.items():
            entry = name if isinstance(name, tarfile.TarInfo) else tarfile.TarInfo(name)
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return packed.getvalue()
