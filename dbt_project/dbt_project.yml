name: cyclewise
profile: cyclewise
require-dbt-version: ">=1.11.0"

flags:
  send_anonymous_usage_stats: false

vars:
  # A factor this close to zero is zero.
  zero_factor: 1.0e-6
  # Share of hours, by system emissions, that count as stress.
  stress_share_of_hours: 0.01
  # Share of discharged energy at which quadrant 2 has all but vanished.
  vanished_share: 0.01
  # Number of equal bins of capacity share that samples are summarised in.
  capacity_share_bins: 10

models:
  cyclewise:
    staging:
      +schema: staging
      +materialized: view
    intermediate:
      +schema: intermediate
      +materialized: table
    marts:
      +schema: marts
      +materialized: table
    # These read marts alone, so that a warehouse of an earlier release can derive them too.
    answers:
      +schema: answers
      +materialized: table
