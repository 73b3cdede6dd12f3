"""The sections of the survey's controls, which the Population page shares."""

from psrdash.ui.selection.settings import SECTIONS as SECTIONS
