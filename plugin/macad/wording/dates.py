"""A history's dates as people write them."""

import math
from datetime import date, timedelta


def day_of(number: float) -> date:
    """From days since 1970."""
    return date(1970, 1, 1) + timedelta(days=math.floor(number))
