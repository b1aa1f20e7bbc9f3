"""A CAS number that one file states names the liquid for other files, `get` and the macros."""

from pipeline.curation.curate import preview
from pipeline.ingest.inbox import Input, parse
from pipeline.ingest.parsed import Options
from pipeline.queries.lookup.names import NameResolver
from tests.support import query, run_without_prefect
from warehouse.query import open_warehouse
from warehouse.workspace import Workspace

THERMOML = """<DataReport><Citation><sDOI>10.1000/x1</sDOI></Citation>
<Compound><RegNum><nCASRNum>174501656</nCASRNum></RegNum>
<sCommonName>1-butyl-3-methylimidazolium tetrafluoroborate</sCommonName></Compound>
<PureOrMixtureData><Component><RegNum><nCASRNum>174501656</nCASRNum></RegNum></Component>
<Property><nPropNumber>1</nPropNumber><Property-MethodID><PropertyGroup><VolumetricProp>
<ePropName>Mass density, kg/m3</ePropName></VolumetricProp></PropertyGroup></Property-MethodID>
<PropPhaseID><ePropPhase>Liquid</ePropPhase></PropPhaseID>
<ePresentation>Direct value, X</ePresentation></Property><PhaseID><ePhase>Liquid</ePhase></PhaseID>
<Variable><nVarNumber>1</nVarNumber><VariableID><VariableType>
<eTemperature>Temperature, K</eTemperature></VariableType></VariableID></Variable>
<NumValues><VariableValue><nVarNumber>1</nVarNumber><nVarValue>298.15</nVarValue></VariableValue>
<PropertyValue><nPropNumber>1</nPropNumber><nPropValue>1201.2</nPropValue></PropertyValue>
</NumValues></PureOrMixtureData></DataReport>"""
TABLE = "source,liquid,T / K,density / (kg/m3)\nmade2020,174501-65-6,310,1193\n"
LIQUID = "[C4mim][BF4]"


def previewed(workspace):
    points, rejections = preview(parse([Input("new.csv", TABLE.encode(), Options())]), workspace)
    return points["liquid"].to_list(), rejections["reason"].to_list()


def test_a_cas_number_resolves_once_a_file_states_it(tmp_path):
    workspace = Workspace(tmp_path)
    workspace.inbox.mkdir(parents=True)
    liquids, (reason,) = previewed(workspace)
    assert not liquids
    assert "a CAS number" in reason

    (workspace.inbox / "stating.xml").write_text(THERMOML)
    assert previewed(workspace) == ([LIQUID], [])

    (workspace.inbox / "asking.csv").write_text(TABLE)
    run_without_prefect(workspace)
    assert query(workspace, "SELECT liquid FROM datasets WHERE source = 'made2020'") == [(LIQUID,)]
    assert query(
        workspace, "SELECT liquid FROM recommended('density', '174501-65-6', 300, 0.1)"
    ) == [(LIQUID,)]
    with open_warehouse(workspace) as reader:
        names = NameResolver(reader, ["174501-65-6", "CAS 174501-65-6", "7732-18-5"])
    assert list(names.labels.values()) == [LIQUID, LIQUID]
    assert "a CAS number" in names.refusals["7732-18-5"]

    for file in workspace.inbox.iterdir():
        file.unlink()
    assert previewed(workspace) == ([LIQUID], [])


def test_a_cas_number_names_either_component_of_a_mixture(tmp_path):
    def components(*rows):
        header = "liquid,CAS,mixed_with,mole_fraction,T / K,viscosity / cP"
        table = "\n".join([header, *(f"{row},310,30" for row in rows)])
        points, rejections = preview(
            parse([Input("new.csv", table.encode(), Options())]), Workspace(tmp_path)
        )
        return len(points), rejections["reason"].to_list()

    asking = ["174501-65-6,,water,0.9", ",174501-65-6,ethanol,0.9", "[C2mim][BF4],,174501-65-6,0.5"]
    assert components(*asking, f"{LIQUID},174501-65-6,,") == (4, [])
    assert components(*asking, f"{LIQUID},174501-65-6,methanol,0.9") == (4, [])
    n_points, (reason,) = components(asking[0])
    assert n_points == 0
    assert "a CAS number" in reason
