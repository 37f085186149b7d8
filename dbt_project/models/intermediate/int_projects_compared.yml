models:
  - name: int_projects_compared
    description: >-
      The system with a project less the system without it. One row per appraisal, scenario, site
      and size.
