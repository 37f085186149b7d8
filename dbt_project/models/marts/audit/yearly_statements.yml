models:
  - name: yearly_statements
    description: >-
      What storage did in each year. One row per scenario, technology and year.
    data_tests:
      - grain:
          name: yearly_statements_grain
          arguments: {key: [scenario, technology, year]}
    columns:
      - name: scenario
        description: '{{ doc("scenario") }}'
      - name: technology
        description: '{{ doc("technology") }}'
      - name: year
        description: Calendar year, on the clock of the scenario's time zone.
      - name: hours
        description: '{{ doc("statement_hours") }}'
      - name: charged_mwh
        description: '{{ doc("charged_mwh") }}'
      - name: discharged_mwh
        description: '{{ doc("discharged_mwh") }}'
      - name: capacity_mwh
        description: '{{ doc("capacity_mwh") }}'
      - name: equivalent_cycles
        description: '{{ doc("statement_equivalent_cycles") }}'
      - name: emissions_charged_t
        description: '{{ doc("emissions_charged_t") }}'
      - name: emissions_avoided_t
        description: '{{ doc("emissions_avoided_t") }}'
      - name: net_emissions_t
        description: '{{ doc("net_emissions_t") }}'
      - name: net_kg_per_kwh_capacity
        description: '{{ doc("net_kg_per_kwh_capacity") }}'
      - name: margin
        description: '{{ doc("margin") }}'
      - name: effect_emissions_t
        description: '{{ doc("effect_emissions_t") }}'
      - name: effect_cost
        description: '{{ doc("effect_cost") }}'
