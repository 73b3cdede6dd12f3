"""The flags that describe a survey, for the commands that put a catalog through one."""

import argparse

from psrdash.cli.options import add_flag, add_flags, given
from psrdash.errors import InputError
from psrdash.selection.surveys import CADENCE, survey_with
from psrdash.timing.schedule import cadence_of
from psrdash.values.realism import Realism
from psrdash.values.specs import listed
from psrdash.values.survey import PAPER_SURVEY, SURVEY_SPECS, Survey, unused_settings
from psrdash.values.telescopes import TELESCOPE


def add_survey_flags(parser: argparse.ArgumentParser) -> None:
    """Add the telescope, the cadence and every field of a survey."""
    add_flag(parser, "telescope", TELESCOPE, "arecibo")
    add_flag(parser, "cadence_days", CADENCE, cadence_of(PAPER_SURVEY))
    add_flags(parser, Survey, "survey (--years without --epochs keeps the cadence)")
    add_flags(parser, Realism, "spread of brightness (with --method realistic)")


def survey_from(arguments: argparse.Namespace) -> Survey:
    """Return the paper's survey, changed as the flags say."""
    changes, method = given(arguments, Survey) | given(arguments, Realism), arguments.method
    if unused := [name for name in unused_settings(method or "published") if name in changes]:
        flags = listed([SURVEY_SPECS[name].flag for name in unused])
        if method == "realistic":
            raise InputError(
                f"The realistic method has no use for {flags}: its pulsars have a spread of "
                "brightness. Set --flux-slope, --duty-median or --hours, or use --method refined."
            )
        raise InputError(f"Only the realistic method uses {flags}. Add --method realistic.")
    return survey_with(
        telescope=arguments.telescope or "custom", cadence_days=arguments.cadence_days, **changes
    )
