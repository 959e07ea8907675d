from .curves import Curve as Curve, curve as curve, effective_hot_spot as effective_hot_spot
from .ranges import Histogram as Histogram, Weibull as Weibull, life as life
from .spectral import (
    Seaway as Seaway,
    TransferFunctions as TransferFunctions,
    spectral_response as spectral_response,
    wave_spectrum as wave_spectrum,
)
