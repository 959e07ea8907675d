from .following import follow as follow
from .foundation import on_foundation as on_foundation
from .imperfections import (
    FabricationShapes as FabricationShapes,
    average_bulge as average_bulge,
    imperfect as imperfect,
)
from .materials import Plasticity as Plasticity
from .path import LoadPath as LoadPath, Step as Step
from .stages import (
    ArcLength as ArcLength,
    DisplacementControl as DisplacementControl,
    LoadControl as LoadControl,
    Stage as Stage,
    Target as Target,
)
