"""Solves linear dispatch problems by handing HiGHS small matrices and good starts."""
