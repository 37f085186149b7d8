models:
  - name: conventions
    description: >-
      Booked factors of one dispatch under each accounting convention, beside its effect, which has
      none. Choose one convention before you sum. One row per scenario, technology that ran, and
      convention.
    data_tests:
      - grain:
          name: conventions_grain
          arguments: {key: [scenario, technology, convention]}
      - sums_to_the_effect:
          name: conventions_sum_to_the_effect
          arguments:
            totals: ref('system_factors')
            key: [scenario, technology]
            each: convention
            measures: [effect_emissions_t, effect_cost]
          config: {meta: {dagster: {ref: {name: conventions}}}}
    columns:
      - name: scenario
        description: '{{ doc("scenario") }}'
      - name: technology
        description: '{{ doc("technology") }}'
      - name: convention
        description: >-
          available_headroom, efficiency_derated_headroom, reverse_order (of technologies, with the
          scenario's headroom), aef (average factors) or mef (marginal factors). For meters also
          estimated_marginal (from changes between hours), and average_signal or marginal_signal
          (a published intensity). These have no cost, unless the signal is all there is. Meters
          with neither a signal nor a mix have only the convention price.
      - name: is_reported
        description: True for the convention that the other marts use.
      - name: acef_t_per_mwh
        description: '{{ doc("acef_t_per_mwh") }}'
      - name: accf_per_mwh
        description: '{{ doc("accf_per_mwh") }}'
      - name: net_emissions_t
        description: '{{ doc("net_emissions_t") }}'
      - name: net_cost
        description: '{{ doc("net_cost") }}'
      - name: fallback_share
        description: >-
          Booked to the fallback resource, as a share of the energy charged and discharged. Null for
          conventions that use no stack.
      - name: acef_low_t_per_mwh
        description: Booked ACEF at the lower end of its 95% interval, for estimated_marginal.
      - name: acef_high_t_per_mwh
        description: Booked ACEF at the upper end of that interval.
      - name: effect_acef_t_per_mwh
        description: '{{ doc("effect_acef_t_per_mwh") }}'
      - name: effect_accf_per_mwh
        description: '{{ doc("effect_accf_per_mwh") }}'
      - name: effect_emissions_t
        description: '{{ doc("effect_emissions_t") }}'
      - name: effect_cost
        description: '{{ doc("effect_cost") }}'
