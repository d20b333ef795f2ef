"""`joint` as a mixed-integer programme, solved by HiGHS to its default gap of 0.01%."""

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from .codes import codes
from .model import Json


def mean_utility(scenario: Json) -> float:
    """The variables are: each code is sent; a client takes a code that gives it something; the top layer's k."""
    own = codes(scenario)
    count, clients = own.gains.shape
    code, client = own.gains.nonzero()
    pairs, every_pair = len(code), np.arange(len(code))
    rates, rate = np.unique(own.k, return_inverse=True)
    at_rate = sparse.csr_array((np.ones(count), (rate, np.arange(count))))
    of_code = sparse.csr_array((np.ones(pairs), (every_pair, code)), shape=(pairs, count))
    of_client = sparse.csr_array((np.ones(pairs), (client, every_pair)), shape=(clients, pairs))
    rows = [
        ([-of_code, sparse.eye_array(pairs), None], np.zeros(pairs)),
        ([None, of_client, None], np.ones(clients)),
        ([at_rate, None, None], np.ones(len(rates))),
        ([at_rate * rates[:, None], None, -np.ones((len(rates), 1))], np.zeros(len(rates))),
        ([np.ones((1, count)), None, None], np.array([own.layers])),
        ([own.parity[None], None, np.ones((1, 1))], np.array([own.budget])),
    ]
    matrix = sparse.block_array([blocks for blocks, _ in rows])
    solved = milp(
        -np.r_[np.zeros(count), own.gains[code, client], 0],
        constraints=LinearConstraint(matrix, ub=np.concatenate([limits for _, limits in rows])),
        integrality=np.r_[np.ones(count), np.zeros(pairs + 1)],
        bounds=Bounds(0, np.r_[np.ones(count + pairs), own.budget]),
    )
    if not solved.success:
        raise RuntimeError(f"HiGHS found no optimum: {solved.message}")
    return float(own.outage - solved.fun)
