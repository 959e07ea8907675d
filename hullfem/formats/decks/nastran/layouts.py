"""Every bulk card that the reader knows, with its fields as the Nastran manuals name them."""

from dataclasses import dataclass
from functools import cached_property

FIELDS_PER_LINE = 8


@dataclass(frozen=True)
class Layout:
    """The fields of a card. Each is acted on, unless it is listed here as something else.

    Attributes:
        fields: Their names. "/" starts a continuation line, "-" is a field that Nastran leaves
            blank, and a final "..." is a list that the card's reader goes through.
        harmless: Those that cannot change a linear answer, such as damping and strength.
        unsupported: Those that stop the run, unless they are blank or zero.
    """

    fields: str
    harmless: str = ""
    unsupported: str = ""

    @cached_property
    def names(self) -> list[str]:
        *full, last = (line.split() for line in self.fields.split("/"))
        padded = [line + ["-"] * (FIELDS_PER_LINE - len(line)) for line in full]
        return [name for line in (*padded, last) for name in line]

    @cached_property
    def positions(self) -> dict[str, int]:
        return {name: position for position, name in enumerate(self.names)}

    @cached_property
    def blanks(self) -> list[int]:
        return [position for position, name in enumerate(self.names) if name == "-"]


_CORD1 = Layout("CIDA G1A G2A G3A CIDB G1B G2B G3B")
_CORD2 = Layout("CID RID A1 A2 A3 B1 B2 B3 / C1 C2 C3")
_QUAD = Layout("EID PID G1 G2 G3 G4 THETA ZOFFS / - TFLAG T1 T2 T3 T4")
_TRIANGLE = Layout("EID PID G1 G2 G3 THETA ZOFFS / - TFLAG T1 T2 T3")
_BAR = "EID PID GA GB X1 X2 X3 OFFT / PA PB W1A W2A W3A W1B W2B W3B"
_BAR_DEFAULTS = Layout("- PID - - X1 X2 X3 OFFT")
_LAMINATE = Layout("PID Z0 NSM SB FT TREF GE LAM / ...", harmless="SB FT GE")
_LIBRARY = Layout("PID MID GROUP TYPE / DIM1 ...")
_DISPLACEMENTS = Layout("SID G1 C1 D1 G2 C2 D2")
_COMPONENTS = Layout("ID1 C1 ID2 C2 ID3 C3 ID4 C4")
_COMPONENT_LIST = Layout("C G1 ...")
_UNION = Layout("SID S1 ...")
_VECTOR = Layout("SID G CID F N1 N2 N3")
_ALONG_GRIDS = Layout("SID G F G1 G2")
_ACROSS_GRIDS = Layout("SID G F G1 G2 G3 G4")

LAYOUTS = {
    "PARAM": Layout("N V1 ..."),
    "GRID": Layout("ID CP X1 X2 X3 CD PS SEID", unsupported="SEID"),
    "GRDSET": Layout("- CP - - - CD PS SEID", unsupported="SEID"),
    "SPOINT": Layout("ID1 ..."),
    **dict.fromkeys(("CORD1R", "CORD1C", "CORD1S"), _CORD1),
    **dict.fromkeys(("CORD2R", "CORD2C", "CORD2S"), _CORD2),
    # Materials
    "MAT1": Layout("MID E G NU RHO A TREF GE / ST SC SS MCSID", harmless="GE ST SC SS MCSID"),
    "MAT2": Layout(
        "MID G11 G12 G13 G22 G23 G33 RHO / A1 A2 A3 TREF GE ST SC SS / MCSID",
        harmless="GE ST SC SS MCSID",
    ),
    "MAT8": Layout(
        "MID E1 E2 NU12 G12 G1Z G2Z RHO / A1 A2 TREF XT XC YT YC S / GE F12 STRN",
        harmless="XT XC YT YC S GE F12 STRN",
    ),
    "MAT9": Layout(
        "MID G11 G12 G13 G14 G15 G16 G22 / G23 G24 G25 G26 G33 G34 G35 G36 / "
        "G44 G45 G46 G55 G56 G66 RHO A1 / A2 A3 A4 A5 A6 TREF GE",
        harmless="GE",
    ),
    "MAT11": Layout(
        "MID E1 E2 E3 NU12 NU13 NU23 G12 / G13 G23 RHO A1 A2 A3 TREF GE", harmless="GE"
    ),
    "MATS1": Layout("MID TID TYPE H YF HR LIMIT1 LIMIT2", harmless="LIMIT2"),
    # Shells
    **dict.fromkeys(("CQUAD4", "CQUADR", "CQUAD4K"), _QUAD),
    **dict.fromkeys(("CTRIA3", "CTRIAR", "CTRIA3K"), _TRIANGLE),
    "CQUAD8": Layout("EID PID G1 G2 G3 G4 G5 G6 / G7 G8 T1 T2 T3 T4 THETA ZOFFS / TFLAG"),
    "CTRIA6": Layout("EID PID G1 G2 G3 G4 G5 G6 / THETA ZOFFS T1 T2 T3 TFLAG"),
    "PSHELL": Layout("PID MID1 T MID2 12I MID3 TS NSM / Z1 Z2 MID4", unsupported="MID4"),
    **dict.fromkeys(("PCOMP", "PCOMPG"), _LAMINATE),
    "CSHEAR": Layout("EID PID G1 G2 G3 G4"),
    "PSHEAR": Layout("PID MID T NSM F1 F2", unsupported="F1 F2"),
    # Beams and rods
    "CBAR": Layout(_BAR),
    "CBEAM": Layout(f"{_BAR} / SA SB", unsupported="SA SB"),
    **dict.fromkeys(("BAROR", "BEAMOR"), _BAR_DEFAULTS),
    "PBAR": Layout("PID MID A I1 I2 J NSM / C1 C2 D1 D2 E1 E2 F1 F2 / K1 K2 I12 CT", harmless="CT"),
    "PBEAM": Layout("PID MID A I1 I2 I12 J NSM / ..."),
    **dict.fromkeys(("PBARL", "PBEAML"), _LIBRARY),
    "CBEAM3": Layout(
        "EID PID GA GB GC X1 X2 X3 / W1A W2A W3A W1B W2B W3B W1C W2C / W3C TWA TWB TWC SA SB SC",
        unsupported="W1A W2A W3A W1B W2B W3B W1C W2C W3C TWA TWB TWC SA SB SC",
    ),
    "PBEAM3": Layout("PID MID A I1 I2 I12 J NSM / C1 C2 D1 D2 E1 E2 F1 F2 / ..."),
    **dict.fromkeys(("CROD", "CTUBE"), Layout("EID PID G1 G2")),
    "CONROD": Layout("EID G1 G2 MID A J C NSM"),
    "PROD": Layout("PID MID A J C NSM"),
    "PTUBE": Layout("PID MID OD T NSM OD2"),
    # Solids
    **dict.fromkeys(("CTETRA", "CPENTA", "CHEXA"), Layout("EID PID G1 ...")),
    "PSOLID": Layout("PID MID CORDM IN STRESS ISOP FCTN", harmless="STRESS"),
    # Springs and masses
    "CELAS1": Layout("EID PID G1 C1 G2 C2"),
    "CELAS2": Layout("EID VALUE G1 C1 G2 C2 GE S", harmless="GE S"),
    "CELAS3": Layout("EID PID G1 G2"),
    "CELAS4": Layout("EID VALUE G1 G2"),
    "PELAS": Layout("PID1 K1 GE1 S1 PID2 K2 GE2 S2", harmless="GE1 S1 GE2 S2"),
    "CBUSH": Layout("EID PID GA GB X1 X2 X3 CID / S OCID S1 S2 S3"),
    "PBUSH": Layout("PID ..."),
    "CMASS1": Layout("EID PID G1 C1 G2 C2"),
    "CMASS2": Layout("EID VALUE G1 C1 G2 C2"),
    "CMASS3": Layout("EID PID G1 G2"),
    "CMASS4": Layout("EID VALUE G1 G2"),
    "PMASS": Layout("PID1 M1 PID2 M2 PID3 M3 PID4 M4"),
    "CONM1": Layout(
        "EID G CID M11 M21 M22 M31 M32 / M33 M41 M42 M43 M44 M51 M52 M53 / "
        "M54 M55 M61 M62 M63 M64 M65 M66"
    ),
    "CONM2": Layout("EID G CID M X1 X2 X3 / I11 I21 I22 I31 I32 I33"),
    # Rigid elements and constraints
    "RBAR": Layout("EID GA GB CNA CNB CMA CMB ALPHA / TREF", harmless="TREF"),
    "RBAR1": Layout("EID GA GB CB ALPHA TREF", harmless="TREF"),
    "RROD": Layout("EID GA GB CMA CMB ALPHA TREF", harmless="CMA CMB TREF"),
    "RBE1": Layout("EID ..."),
    "RBE2": Layout("EID GN CM GM1 ..."),
    "RBE3": Layout("EID - REFGRID REFC WT1 ..."),
    "MPC": Layout("SID ..."),
    **dict.fromkeys(("SPC", "SPCD"), _DISPLACEMENTS),
    "SPC1": Layout("SID C G1 ..."),
    **dict.fromkeys(("SPCADD", "MPCADD"), _UNION),
    **dict.fromkeys(("SUPORT", "ASET", "OMIT"), _COMPONENTS),
    "SUPORT1": Layout("SID ID1 C1 ID2 C2 ID3 C3"),
    **dict.fromkeys(("ASET1", "OMIT1"), _COMPONENT_LIST),
    # Loads
    **dict.fromkeys(("FORCE", "MOMENT"), _VECTOR),
    **dict.fromkeys(("FORCE1", "MOMENT1"), _ALONG_GRIDS),
    **dict.fromkeys(("FORCE2", "MOMENT2"), _ACROSS_GRIDS),
    "SLOAD": Layout("SID S1 F1 S2 F2 S3 F3"),
    "GRAV": Layout(
        "SID CID A N1 N2 N3 MB / GID R1 R2 R3", harmless="MB GID", unsupported="R1 R2 R3"
    ),
    "RFORCE": Layout(
        "SID G CID A R1 R2 R3 METHOD / RACC MB IDRF", harmless="METHOD MB", unsupported="IDRF"
    ),
    "PLOAD": Layout("SID P G1 G2 G3 G4"),
    "PLOAD1": Layout("SID EID TYPE SCALE X1 P1 X2 P2"),
    "PLOAD2": Layout("SID P EID1 ..."),
    "PLOAD4": Layout("SID EID P1 P2 P3 P4 G1 G3 / CID N1 N2 N3 SORL LDIR", harmless="LDIR"),
    "LOAD": Layout("SID S S1 ..."),
    "TEMP": Layout("SID G1 T1 G2 T2 G3 T3"),
    "TEMPD": Layout("SID1 T1 SID2 T2 SID3 T3 SID4 T4"),
    "TEMPP1": Layout("SID EID1 TBAR TPRIME T1 T2 / EID2 ..."),
    "TEMPRB": Layout("SID EID1 TA TB TP1A TP1B TP2A TP2B / ..."),
    # Nonlinear statics. Most fields only steer Nastran's own iterations.
    "NLPARM": Layout("ID NINC DT ...", unsupported="DT"),
    "NLPCI": Layout("ID TYPE MINALR MAXALR SCALE - DESITER MXINC"),
    "TABLES1": Layout("TID TYPE / X1 ..."),
    # Modes
    "EIGRL": Layout(
        "SID V1 V2 ND MSGLVL MAXSET SHFSCL NORM / ...", harmless="MSGLVL MAXSET SHFSCL NORM"
    ),
    "EIGR": Layout("SID METHOD V1 V2 NE ND NZ E / NORM G C SIGMA", harmless="NZ E NORM G C SIGMA"),
    "EIGB": Layout("SID METHOD V1 V2 NE ND NDN E / NORM G C", harmless="NDN E NORM G C"),
}

_OUTPUT = (
    "CBARAO DEBUG PLOTEL PLOTEL3 PLOTEL4 PLOTEL6 PLOTEL8 SET1 SET2 SET3 SET4 USET USET1 DEFUSET "
    "SEQGP ECHOON ECHOOFF MONPNT1 MONPNT2 MONPNT3 MONDSP1 MONSUM AECOMP AECOMPL PARVEC PARVEC1"
)
_DYNAMICS = (
    "EIGC EIGP TSTEP FREQ FREQ1 FREQ2 FREQ3 FREQ4 FREQ5 DLOAD DELAY DPHASE RLOAD1 RLOAD2 TLOAD1 "
    "TLOAD2 LSEQ TIC RANDPS RANDT1 TABDMP1 TABRND1 CDAMP1 CDAMP2 CDAMP3 CDAMP4 CVISC PDAMP PVISC "
    "PBUSHT PELAST PDAMPT EPOINT TF NOLIN1 NOLIN2 NOLIN3 NOLIN4 GUST"
)
_AEROELASTICITY = (
    "AERO AEROS AEFACT AELINK AELIST AEPARM AESTAT AESURF CAERO1 CAERO2 CAERO3 CAERO4 CAERO5 "
    "PAERO1 PAERO2 PAERO3 PAERO4 PAERO5 SPLINE1 SPLINE2 SPLINE3 SPLINE4 SPLINE5 FLFACT FLUTTER "
    "MKAERO1 MKAERO2 TRIM DIVERG"
)
_OPTIMISATION = (
    "DESVAR DDVAL DVPREL1 DVPREL2 DVMREL1 DVMREL2 DVCREL1 DVCREL2 DVGRID DRESP1 DRESP2 DRESP3 "
    "DCONSTR DCONADD DOPTPRM DSCREEN DLINK DEQATN DTABLE"
)
_OTHER_SOLUTIONS = "NLSTEP NLCNTL TSTEPNL MAT4 MAT5 MATT4 MATT5 TEMPBC QVOL QBDY1"
_TABLES = "TABLED1 TABLED2 TABLED3 TABLED4 TABLEM1 TABLEM2 TABLEM3 TABLEM4 TABLEST"

HARMLESS_CARDS = frozenset(
    f"{_OUTPUT} {_DYNAMICS} {_AEROELASTICITY} {_OPTIMISATION} {_OTHER_SOLUTIONS} {_TABLES}".split()
)
"""These ask for output, or act only in solutions that are not read."""

UNSELECTED_CARDS = frozenset(
    "DEFORM NSM NSM1 NSML NSML1 NSMADD DMIG DMI BSURF BSURFS BCPROP BCTSET BCTADD BCTPARA BCRPARA "
    "BGSET BGADD".split()
)
"""These act only when case control selects them, which is refused there."""

OTHER_LOADS = ("RFORCE1", "ACCEL", "ACCEL1", "PLOADX1", "PLOADE1", "PLOADB3", "PRESAX", "DAREA")
OTHER_MATERIALS = ("MAT3", "MAT10", "MATHP", "MATHE", "MATORT")
OTHER_PROPERTIES = (
    *("PBCOMP", "PBEND", "PGAP", "PLPLANE", "PPLANE", "PLSOLID"),
    *("PBMSECT", "PBRSECT", "PWELD", "PFAST", "PBUSH1D", "PCOMP1", "PCOMPS"),
)
"""These three kinds are refused only where a subcase or an element uses them."""
