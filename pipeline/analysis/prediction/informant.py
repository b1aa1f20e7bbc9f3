"""How a liquid's value of one property improves the prediction of another: co-kriging.

The same training liquids, with the same covariance, also predict the informant. A liquid that is
more viscous than they suggest is likely to conduct less than they suggest, so

    level = the level from the structure + slope · (observed − predicted level of the informant).
"""

from collections.abc import Mapping

import numpy as np

from pipeline.analysis.prediction.salts import Floats


def informed_level(
    settings: Mapping[str, float], level: Floats, half_width: Floats, residual: Floats
) -> tuple[Floats, Floats]:
    """The level and its half-width; unchanged where the informant's `residual` is NaN.

    A residual beyond `limit` may be an error of the informant, so the excess widens the interval
    and does not move the value.
    """
    is_known = np.isfinite(residual)
    used = residual.clip(-settings["limit"], settings["limit"])
    narrowed = np.hypot(settings["width_ratio"] * half_width, settings["slope"] * (residual - used))
    return (
        np.where(is_known, level + settings["slope"] * used, level),
        np.where(is_known, narrowed, half_width),
    )
