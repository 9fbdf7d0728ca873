"""The topics that open the report, in order. Any other derivation goes under the topic of its folder."""

from stepcheck import Topic

VARIANCES = Topic("Variance formulas", rank=1)
THETA_LOGISTIC_LIMITS = Topic("Theta-logistic limits", rank=2)
ITO_TRANSFORMS = Topic("Itô transforms", rank=3)
SCALE_FUNCTIONS = Topic("Scale functions", rank=4)
HARVEST_OPTIMA = Topic("Harvest optima and yields", rank=5)
LOGNORMAL = Topic("Lognormal moments", rank=6)
