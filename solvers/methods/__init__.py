"""Iterative methods. Each is a generator over any number type: fractions, balls or floats."""

from solvers.methods.descent import conjugate_gradient, gradient_descent, iterate
from solvers.methods.model import Breakdown, Iterate, Model, run_to_rest
from solvers.methods.newton import gauss_newton, globalized_newton, newton, newton_root, simplified_newton
from solvers.methods.nonsmooth import bundle, steepest_descent
from solvers.methods.quasi_newton import bfgs, dfp, oren_luenberger, quasi_newton_update
from solvers.methods.steps import Steps

__all__ = [
    "Breakdown",
    "Iterate",
    "Model",
    "Steps",
    "bfgs",
    "bundle",
    "conjugate_gradient",
    "dfp",
    "gauss_newton",
    "globalized_newton",
    "gradient_descent",
    "iterate",
    "newton",
    "newton_root",
    "oren_luenberger",
    "quasi_newton_update",
    "run_to_rest",
    "simplified_newton",
    "steepest_descent",
]
