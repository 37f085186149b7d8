models:
  - name: stored_emissions
    description: >-
      The CO2 booked to charging, followed through the store, beside each step's effect. It follows
      no reporting scheme. One row per scenario, technology, method, and step in which energy moves
      or is lost. Choose one method before you sum.
    data_tests:
      - grain:
          name: stored_emissions_grain
          arguments: {key: [scenario, technology, method, step]}
      - sums_to_the_effect:
          name: stored_emissions_sum_to_the_effect
          arguments:
            totals: ref('system_factors')
            key: [scenario, technology]
            each: method
            measures: [effect_emissions_t]
          config: {meta: {dagster: {ref: {name: stored_emissions}}}}
    columns:
      - name: scenario
        description: '{{ doc("scenario") }}'
      - name: technology
        description: '{{ doc("technology") }}'
      - name: method
        description: >-
          weighted_average (all energy in store is alike) or fifo (the oldest leaves first).
      - name: step
        description: '{{ doc("step") }}'
      - name: starts_at
        description: '{{ doc("starts_at") }}'
      - name: level_mwh
        description: Energy stored when the step ends.
      - name: discharged_mwh
        description: '{{ doc("discharged_mwh") }}'
      - name: emissions_charged_t
        description: '{{ doc("emissions_charged_t") }}'
      - name: emissions_carried_t
        description: Booked CO2 that left the store with this step's discharge.
      - name: emissions_lost_t
        description: Booked CO2 of the energy that was lost in this step.
      - name: emissions_held_t
        description: >-
          Booked CO2 in store when the step ends. What was stored before the first step has none.
      - name: carried_t_per_mwh
        description: Booked CO2 carried per MWh discharged, losses apart.
      - name: effect_emissions_t
        description: >-
          Effect of this step's charging and discharging on the system's CO2, the same under both
          methods. It counts at once, so none is held in store. Null without an effect.
