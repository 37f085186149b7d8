models:
  - name: system_steps
    description: >-
      The whole system's generation through time, with its average and marginal factors. One row per
      scenario and step.
    data_tests:
      - grain:
          name: system_steps_grain
          arguments: {key: [scenario, step]}
    columns:
      - name: scenario
        description: '{{ doc("scenario") }}'
      - name: step
        description: '{{ doc("step") }}'
      - name: starts_at
        description: '{{ doc("starts_at") }}'
      - name: ends_at
        description: When the step ends.
      - name: hours
        description: '{{ doc("hours") }}'
      - name: generation_mwh
        description: '{{ doc("generation_mwh") }}'
      - name: cost
        description: Operating cost of generation, without carbon price.
      - name: emissions_t
        description: CO2 emitted by generation.
      - name: marginal_cost_per_mwh
        description: >-
          Booked marginal cost: that of the worst resource running, or of the best one if none runs.
          It is not the price that marginal_rates has under this name: that is
          effect_marginal_cost_per_mwh here.
      - name: mef_t_per_mwh
        description: >-
          Booked marginal emission factor (MEF): that of the worst resource running, or of the best
          one if none runs.
      - name: aef_t_per_mwh
        description: >-
          Average emission factor (AEF): CO2 per MWh generated. Null if nothing generates.
      - name: average_cost_per_mwh
        description: Cost per MWh generated. Null if nothing generates.
      - name: stress_weight
        description: >-
          How much of the step, from 0 to 1, lies in the 1% of hours with the highest emissions.
      - name: effect_marginal_cost_per_mwh
        description: >-
          What one more MWh of load would cost, spread over the regions by their load: the mean of
          marginal_rates. Null without an effect, and in a step without load.
      - name: effect_mef_t_per_mwh
        description: The same for CO2.
