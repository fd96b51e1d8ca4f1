"""`verify handout`."""

from argparse import Namespace

from verify.commands.grade import readable_assignment
from verify.grading.assignment import handout
from verify.language.scope import Sheet
from verify.running.jobs import Options
from verify.running.pool import Pool


def run(args: Namespace) -> int:
    with Pool(1) as pool:
        assignment = readable_assignment(args.assignment, Options(), pool)
    if assignment is None:
        return 2
    print(handout(Sheet(assignment.source)), end="")
    return 0
