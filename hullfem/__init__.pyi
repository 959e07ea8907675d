from . import fatigue as fatigue, fem as fem
from .afloat.floating import Floating as Floating
from .errors import (
    HullfemError as HullfemError,
    InputError as InputError,
    SolveError as SolveError,
    TooLargeError as TooLargeError,
)
from .formats.meshes import read_mesh as read_mesh
from .formats.model_file import load as load, new as new
from .formats.offsets import read_offsets as read_offsets
from .formats.store import open_results as open_results, save_results as save_results
from .model.cases import (
    Acceleration as Acceleration,
    Buoyancy as Buoyancy,
    Case as Case,
    Gravity as Gravity,
    HullGirder as HullGirder,
    Hydrostatic as Hydrostatic,
    LineLoad as LineLoad,
    PointLoad as PointLoad,
    Pressure as Pressure,
    Support as Support,
    Wheels as Wheels,
)
from .model.composites import Lamina as Lamina, Laminate as Laminate, Ply as Ply
from .model.conditions import Condition as Condition
from .model.fatigue import Fatigue as Fatigue
from .model.fillings import Filling as Filling
from .model.materials import Material as Material
from .model.members import (
    Bracket as Bracket,
    Bulkhead as Bulkhead,
    BulkheadStiffeners as BulkheadStiffeners,
    Floor as Floor,
    Frame as Frame,
    Girder as Girder,
    Station as Station,
    Stiffeners as Stiffeners,
    Stool as Stool,
    Strake as Strake,
)
from .model.model import Hull as Hull, MeshOptions as MeshOptions, Model as Model, Vessel as Vessel
from .model.nonlinear import Nonlinear as Nonlinear
from .model.outfit import (
    Equipment as Equipment,
    Excitation as Excitation,
    Insert as Insert,
    Opening as Opening,
    Pillar as Pillar,
    SpreadMass as SpreadMass,
    Tank as Tank,
)
from .model.plates import Plate as Plate, PlateStiffeners as PlateStiffeners
from .model.profiles import Profile as Profile
from .model.stiffening import Corrugation as Corrugation
from .model.stock import Sizing as Sizing
from .results.collection import Results as Results
from .results.nonlinear import NonlinearPath as NonlinearPath
from .results.peaks import Check as Check, Peak as Peak
from .results.result import Result as Result
from .results.screening import Screening as Screening
from .results.submodel import Submodel as Submodel
from .scantling_checks.requirements import Scantlings as Scantlings
from .studies.catalogue import catalogue as catalogue
from .studies.checking import check as check
from .studies.comparing import compare as compare
from .studies.exporting import export as export
from .studies.girder import HullSection as HullSection, floating as floating, section as section
from .studies.hydrostatics import hydrostatics as hydrostatics
from .studies.importing import import_model as import_model
from .studies.intact_stability import Stability as Stability, stability as stability
from .studies.nonlinear.panel import collapse as collapse
from .studies.pipeline.running import run as run
from .studies.planing_craft import Planing as Planing, planing as planing
from .studies.rule_scantlings import scantlings as scantlings
from .studies.sizing.sized import Sized as Sized, size as size
from .studies.submodelling import submodel as submodel
from .studies.sweeps.sweeping import Sweep as Sweep, sweep as sweep
from .studies.welded_crossing import CrossingStresses as CrossingStresses, crossing as crossing
from .tables import Table as Table
from .version import __version__ as __version__
from .views.diagrams import diagram as diagram
from .views.opening import Picture as Picture, view as view
from .views.reporting import report as report
