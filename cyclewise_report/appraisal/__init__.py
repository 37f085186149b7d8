"""An appraisal: where a project should go, how large, and whether it pays."""
