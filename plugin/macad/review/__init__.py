"""The store of proposals: keeping them up to date, deciding on them, and writing them back.

`Review` is the one way in, for the command line and the pages alike.
"""

from macad.review.facade import Review
from macad.review.states import STATUSES, NotFound, WrongState
from macad.review.store.listing import Page
from macad.review.watch.saving import PassResult

__all__ = ["STATUSES", "NotFound", "Page", "PassResult", "Review", "WrongState"]
