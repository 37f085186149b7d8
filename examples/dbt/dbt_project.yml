name: my_analysis
profile: my_analysis

flags:
  send_anonymous_usage_stats: false

models:
  my_analysis:
    +materialized: table
